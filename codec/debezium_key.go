package codec

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/alpa/alpa"
)

// rowKey is the key of a record that stands for a row.
type rowKey struct {
	id      string     // empty if there is no key
	columns jsonObject // nil unless the key is a structure
	table   bool       // its schema is named as Debezium's are
}

// isRow reports whether the headers or the registry's schema show Debezium.
func (o *origin) isRow() bool {
	return o != nil && (o.Headers != nil || o.schemaName != "") && o.showsDebezium()
}

func (o *origin) showsDebezium() bool {
	// The outbox router's records have the header id, and are an application's own events.
	return o.guesses && (isTableSchema(o.schemaName, ".Value") || o.header("__op") != "" ||
		o.header("__debezium.context.connectorName") != "" && o.header("id") == "")
}

// isTableSchema recognises a name such as server.public.follows.Value.
func isTableSchema(name, suffix string) bool {
	return strings.HasSuffix(name, suffix) && strings.Count(name, ".") >= 3
}

// hasRowKey leaves a failure of the registry for the decoder to find in the origin.
func (o *origin) hasRowKey() bool {
	if !o.guesses {
		return false
	}
	key, _ := o.rowKey()
	return key.table
}

func (o *origin) rowKey() (key rowKey, err error) {
	if o == nil || o.Key == "" {
		return key, nil
	}
	text, name := o.Key, ""
	if frame, framed := o.frameOf(o.Key, keySchemaHeader); framed && o.registry != nil {
		if text, name, _, err = o.transcode(frame); err != nil {
			return key, err
		}
	}
	v, notJSON := wholeJSON(text)
	if key.columns = v.members(); notJSON != nil {
		v = jsonText(text)
	} else if isWrapper(key.columns) {
		name, v = key.columns.at("schema").at("name").text, key.columns.at("payload")
		key.columns = v.members()
	}
	if key.id, key.table = v.unquoted(), isTableSchema(name, ".Key"); key.columns != nil {
		key.id = joinKey(key.columns)
	}
	return key, nil
}

// joinKey gives the same text whatever the order of the columns.
func joinKey(columns jsonObject) string {
	if len(columns) == 1 {
		return columns[0].unquoted()
	}
	slices.SortStableFunc(columns, func(a, b jsonMember) int { return strings.Compare(a.name, b.name) })
	var joined []byte
	for _, column := range columns {
		joined = strconv.AppendQuote(joined, column.unquoted())
	}
	return string(joined)
}

// fitID hashes a key that is binary, or too long for an id.
func fitID(id string) string {
	if len(id) <= alpa.MaxIDBytes && utf8.ValidString(id) {
		return id
	}
	sum := sha256.Sum256([]byte(id))
	return hex.EncodeToString(sum[:16])
}
