package codec

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.com/alpa/alpa"
)

// debeziumFormat is JSON in which every object is a table's row, and every tombstone a delete.
// It needs naming only for flattened rows that bear no mark.
var debeziumFormat = format{name: debeziumName, forTopic: jsonFormat.forTopic, forFile: jsonFormat.forFile}

const (
	debeziumName     = "debezium"
	unavailableValue = "__debezium_unavailable_value"
)

var (
	errTruncated   = errors.New("the table was truncated, and its edges cannot be told from others: delete its rows instead, or start afresh with a new --app-id")
	errNoKey       = errors.New("the delete names no row: give the table a primary key or REPLICA IDENTITY FULL, and keep the records' keys")
	errGraphUnsaid = errors.New("the delete does not say which graph its row was in: give the table REPLICA IDENTITY FULL, or make that column a part of the key")
)

func isEnvelope(o jsonObject) bool {
	op := o.at("op")
	hasRow := o.at("before").isObject() || o.at("after").isObject()
	return op.kind == jsonString && len(op.text) == 1 && strings.ContainsAny(op.text, "crudtm") && (hasRow || o.at("source").isObject())
}

func isFlattened(o jsonObject, schema jsonValue) bool {
	return o.has("__deleted") || o.has("__op") || isTableSchema(schema.at("name").text, ".Value")
}

// rowChange is what happened to one row of a table.
type rowChange struct {
	row     jsonObject // as it is now, or what is known of it if it is deleted
	before  jsonObject // of an update
	deleted bool
	fresh   bool // inserted or read by a snapshot
	table   string
	time    jsonValue // of the change
}

func (c *change) addEnvelope(envelope jsonObject) error {
	source := envelope.at("source").members()
	r := rowChange{row: envelope.at("after").members(), table: source.at("table").unquoted(), time: source.at("ts_ms")}
	if r.time.kind == jsonAbsent || r.time.text == "0" {
		r.time = envelope.at("ts_ms")
	}
	switch op := envelope.at("op").text; {
	case op == "m":
		return ErrEmpty
	case op == "t":
		return errTruncated
	case op == "d":
		r.row, r.deleted = envelope.at("before").members(), true
	case r.row == nil:
		return errors.New(`the change has no row in "after": capture whole rows of a relational table`)
	case op == "u":
		r.before = envelope.at("before").members()
	default:
		r.fresh = true
	}
	c.schema = fieldSchema(c.schema, "after")
	return c.addRow(r)
}

// addFlattened reads what the transformation ExtractNewRecordState leaves.
func (c *change) addFlattened(row jsonObject) error {
	op := cmp.Or(row.at("__op").text, c.origin.header("__op"))
	return c.addRow(rowChange{
		row: row, deleted: op == "d" || row.at("__deleted").text == "true", fresh: op == "c" || op == "r",
		table: row.at("__table").unquoted(), time: cmp.Or(row.at("__source_ts_ms"), row.at("__ts_ms")),
	})
}

type tombstoneParser struct{ json *jsonParser }

func (p tombstoneParser) parse(b *batch, _ string) error { return p.json.addTombstone(b) }

// addTombstone takes a record without a value for a delete if it is Debezium's. It may be the only
// sign of one: flattening drops the delete itself by default, and so does compaction in time.
func (p *jsonParser) addTombstone(b *batch) error {
	c, o := change{batch: b, settings: p.settings}, b.origin
	if o == nil || o.Key == "" {
		return ErrEmpty
	}
	if !p.takesForRow(o) {
		if !p.envelopes && o.Key[0] == '{' {
			c.settings.notes.add("topic "+o.Topic, "tombstones are passed over; if they are the deletes of Debezium's flattened rows, give --format debezium")
		}
		return ErrEmpty
	}
	err := c.addRow(rowChange{deleted: true})
	if errors.Is(err, errNoKey) || errors.Is(err, errGraphUnsaid) {
		if !p.envelopes {
			c.settings.notes.add("topic "+o.Topic, "tombstones are passed over, since their key lacks the id or the graph; have flattening rewrite deletes")
		}
		return ErrEmpty
	}
	return err
}

func (p *jsonParser) takesForRow(o *origin) bool { return p.rows || o.isRow() || o.hasRowKey() }

func (c *change) addRow(r rowChange) error {
	key, err := c.origin.rowKey()
	if err != nil {
		return err
	}
	var values jsonFields
	var has [numFields]bool
	for f := sourceField; f < neighborsField; f++ {
		column := c.settings.column(f)
		if f == opField && c.settings.names[f] == "" {
			continue
		}
		v, found := r.row.find(column)
		values[f], has[f] = c.typed(v, column), found
		if v, found := key.columns.find(column); found && !has[f] {
			values[f] = v
		}
		if values[f].text == unavailableValue {
			return fmt.Errorf("column %s was not captured, since it is large and did not change: give the table REPLICA IDENTITY FULL", quote(column))
		}
	}
	// The old row may hold zeros in place of all but its key, and its time is not that of the delete.
	if r.deleted || values[timeField].kind == jsonAbsent {
		values[timeField] = r.time
	} else {
		values[timeField] = dayOrTime(values[timeField])
	}
	if r.deleted && c.settings.names[graphField] != "" && !key.columns.has(c.settings.column(graphField)) &&
		(values[graphField].text == "" || values[graphField].text == "0" && values[sourceField] == values[targetField]) {
		return errGraphUnsaid
	}
	if names := &c.settings.names; names[nodeField] != "" && !has[sourceField] && (has[nodeField] || names[sourceField] == "") {
		return c.addNodeRow(r, values)
	}
	if values[idField], err = c.rowID(r, key, &values); err != nil {
		return err
	}
	switch {
	case r.deleted:
		return c.addAs(alpa.RemoveEdge, values)
	case values[sourceField].kind != jsonAbsent && values[targetField].kind != jsonAbsent:
		return c.addEdgeRow(r, key, &values)
	case !has[sourceField] && !has[targetField]:
		return fmt.Errorf("the row has no columns %s and %s, but %s: name the ends of the edge with --field source=COLUMN,target=COLUMN",
			quote(c.settings.column(sourceField)), quote(c.settings.column(targetField)), r.row.names())
	case (!has[sourceField] || !has[targetField]) && !c.origin.omitsNulls():
		return fmt.Errorf("the row lacks column %s or %s, and has %s: check --field",
			quote(c.settings.column(sourceField)), quote(c.settings.column(targetField)), r.row.names())
	case r.fresh:
		return ErrEmpty // a row with a null end is no edge
	}
	return c.addAs(alpa.RemoveEdge, values)
}

func (c *change) addNodeRow(r rowChange, values jsonFields) error {
	switch {
	case values[nodeField].kind == jsonAbsent && r.deleted:
		return errNoKey
	case values[nodeField].kind == jsonAbsent:
		return fmt.Errorf("the row has no node in column %s: check --field", quote(c.settings.column(nodeField)))
	case r.deleted:
		return c.addAs(alpa.RemoveNode, values)
	}
	return c.addAs(alpa.AddNode, values)
}

// addEdgeRow first removes the row's earlier edge, if an update has given it another id or graph.
// The engine itself moves an edge whose ends alone have changed.
func (c *change) addEdgeRow(r rowChange, key rowKey, values *jsonFields) error {
	old := *values
	for _, f := range [...]field{sourceField, targetField, idField, graphField} {
		column := c.settings.column(f)
		v, _ := r.before.find(column)
		old[f] = c.typed(v, column)
	}
	if old[sourceField] != old[targetField] { // else the old row is not known
		var err error
		if old[idField], err = c.rowID(r, key, &old); err == nil && (old[idField] != values[idField] || old[graphField] != values[graphField]) {
			if err := c.addAs(alpa.RemoveEdge, old); err != nil {
				return err
			}
		}
	}
	if w := values[weightField]; w.kind == jsonString || w.kind == jsonEscaped {
		if _, err := parseWeight(w.unquoted()); err != nil {
			return fmt.Errorf("weight %s is not a number: if the column is NUMERIC or DECIMAL, set the connector's decimal.handling.mode to double", quote(w.text))
		}
	}
	return c.addState(values)
}

// rowID names a row's edge by its table and its key. Without a key, the column id or the two ends stand in.
func (c *change) rowID(r rowChange, key rowKey, values *jsonFields) (jsonValue, error) {
	id, named := values[idField].unquoted(), c.settings.names[idField] != ""
	switch source, target := values[sourceField], values[targetField]; {
	case named && id == "" && !r.deleted:
		return jsonValue{}, fmt.Errorf("the row has nothing in column %s: check --field id", quote(c.settings.column(idField)))
	case named && r.deleted && source == target && !key.columns.has(c.settings.column(idField)) && key.id != "" && (id == "" || id == "0"):
		return jsonValue{}, errNoKey
	case !named && key.id != "":
		id = key.id
	case id == "" && (source.kind != jsonAbsent || target.kind != jsonAbsent):
		id = joinKey(jsonObject{{"source", source}, {"target", target}})
	case id == "" && r.deleted:
		return jsonValue{}, errNoKey
	}
	if c.origin != nil && c.origin.Topic != "" {
		r.table = c.origin.Topic // which a tombstone has too
	}
	return jsonText(fitID(r.table + "/" + id)), nil
}
