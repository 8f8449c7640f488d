package processor

import (
	"encoding/binary"
	"encoding/hex"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// cloudEvents makes the headers of CloudEvents 1.0 in the Kafka binding's binary mode, which leaves key and value alone.
// They are valid until the next call.
type cloudEvents struct {
	appID   string
	headers broker.Headers
	scratch []byte
}

// newCloudEvents returns nil unless they are asked for.
func newCloudEvents(c *Config) *cloudEvents {
	if !c.CloudEvents {
		return nil
	}
	return &cloudEvents{appID: c.AppID}
}

// ofChange takes the index of one of the step's life-cycle events, and its JSON.
func (c *cloudEvents) ofChange(step *alpa.Step, index int, result []byte) *broker.Headers {
	change := &step.Changes[index]
	c.begin(step, index, result)
	c.add("ce_type", append(append(c.scratch, "alpa.community."...), change.Type...))
	c.add("ce_subject", strconv.AppendInt(c.scratch, change.Community, 10))
	c.addText("content-type", "application/json")
	return &c.headers
}

// ofMembership takes the index of one of the step's memberships, and its JSON, also for a tombstone.
func (c *cloudEvents) ofMembership(step *alpa.Step, index int, result []byte) *broker.Headers {
	m := &step.Memberships[index]
	c.begin(step, len(step.Changes)+index, result)
	c.add("ce_subject", appendEscaped(c.scratch, m.Node, fitsSubject))
	if m.Removed {
		c.addText("ce_type", "alpa.node.removed")
	} else {
		c.addText("ce_type", "alpa.node.assigned")
		c.addText("content-type", "application/json")
	}
	return &c.headers
}

func (c *cloudEvents) begin(step *alpa.Step, position int, result []byte) {
	c.headers.Reset()
	c.addText("ce_specversion", "1.0")
	c.add("ce_id", appendEventID(c.scratch, step.Number, position, result))
	c.add("ce_source", appendSource(c.scratch, c.appID, step.Graph))
	if !step.Time.IsZero() {
		c.add("ce_time", step.Time.AppendFormat(c.scratch, time.RFC3339Nano))
	}
}

// add takes a value that was appended to scratch, and keeps its memory for the next.
func (c *cloudEvents) add(key string, value []byte) {
	c.headers.Add(key, value)
	c.scratch = value[:0]
}

func (c *cloudEvents) addText(key, value string) { c.add(key, append(c.scratch, value...)) }

// appendEventID is unique in a graph by step and position. The digest keeps receivers from
// dropping, as duplicates, other results of an application that was deleted and started again.
func appendEventID(dst []byte, step int64, position int, result []byte) []byte {
	dst = append(strconv.AppendInt(dst, step, 10), '-')
	dst = append(strconv.AppendInt(dst, int64(position+1), 10), '-')
	var digest [8]byte
	binary.BigEndian.PutUint64(digest[:], xxhash.Sum64(result))
	return hex.AppendEncode(dst, digest[:])
}

// appendSource puts the graph in the query, since in a path ".." would be no name.
func appendSource(dst []byte, appID, graph string) []byte {
	if dst = append(append(dst, "/alpa/"...), appID...); graph == "" {
		return dst
	}
	return appendEscaped(append(dst, "?graph="...), graph, isUnreserved)
}

// isUnreserved is RFC 3986's set of characters that mean nothing anywhere in a URI.
func isUnreserved(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || strings.ContainsRune("-._~", r)
}

// fitsSubject leaves out what CloudEvents forbids in a string, and the sign that escapes it.
func fitsSubject(r rune) bool {
	return r != '%' && !unicode.IsControl(r) && (r < utf8.RuneSelf || !unicode.Is(unicode.Noncharacter_Code_Point, r))
}

// appendEscaped percent-encodes the characters that are not to be kept. The engine has only names in UTF-8.
func appendEscaped(dst []byte, name string, keep func(rune) bool) []byte {
	const digits = "0123456789ABCDEF"
	for i, r := range name {
		character := name[i : i+utf8.RuneLen(r)]
		if keep(r) {
			dst = append(dst, character...)
			continue
		}
		for _, b := range []byte(character) {
			dst = append(dst, '%', digits[b>>4], digits[b&15])
		}
	}
	return dst
}
