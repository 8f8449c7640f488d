package codec

import (
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

// changeMarks are the keys at which a JSON object may be more than a plain event.
// Looking for them on the way costs plain events nothing.
var changeMarks = [][]string{{"after"}, {"before"}, {"__deleted"}, {"__op"}, {"schema"}, {"elementId"}, {"event", "elementId"}}

// change is a record of change data capture, on its way to events.
type change struct {
	*batch
	settings *settings
	schema   jsonValue // from Kafka Connect's wrapper
}

// addChange reads an object that has a mark, and reports false if it is a plain event after all.
func (p *jsonParser) addChange(b *batch, whole jsonValue) (bool, error) {
	c, object := change{batch: b, settings: p.settings}, whole.members()
	wrapped := isWrapper(object)
	if wrapped {
		c.schema, whole = object.at("schema"), object.at("payload")
		object = whole.members()
	}
	switch {
	case isEnvelope(object):
		p.envelopes = true
		return true, c.addEnvelope(object)
	case isNeo4jEvent(object):
		return true, c.addNeo4j(object, jsonValue{})
	case isNeo4jEvent(object.at("event").members()):
		return true, c.addNeo4j(object.at("event").members(), object.at("metadata"))
	case isNeo4jStreams(object):
		return true, c.addNeo4jStreams(object)
	case object != nil && (p.rows || b.origin.isRow() || isFlattened(object, c.schema)):
		return true, c.addFlattened(object)
	case !wrapped || slices.ContainsFunc(p.settings.names[:], func(path string) bool { return strings.HasPrefix(path, "payload.") }):
		return false, nil
	case object == nil:
		return true, p.addTombstone(b)
	}
	var values jsonFields
	p.keys.collect(&jsonScanner{text: whole.text}, &values)
	for f := range values {
		values[f] = c.typed(values[f], p.settings.column(field(f)))
	}
	return true, values.addTo(b)
}

// isWrapper recognises what Kafka Connect's JSON converter writes with schemas.enable.
func isWrapper(o jsonObject) bool {
	schema, found := o.member("schema")
	return len(o) == 2 && found && o.has("payload") && (schema.kind == jsonAbsent || schema.isObject())
}

// column returns where a row has a field. The way to the row may be written out.
func (s *settings) column(f field) string {
	if s.names[f] == "" {
		if slices.Contains(s.names[:], fieldNames[f]) {
			return ""
		}
		return fieldNames[f]
	}
	return strings.TrimPrefix(strings.TrimPrefix(s.names[f], "payload."), "after.")
}

// addState adds the event for a row or a relationship as it is now.
func (c *change) addState(values *jsonFields) error {
	// A changed or repeated row replaces its earlier weight, even where repeats add up.
	if c.settings.sumRepeats {
		if err := c.addAs(alpa.RemoveEdge, *values); err != nil {
			return err
		}
	}
	return values.addTo(c.batch)
}

func (c *change) addAs(op alpa.Op, values jsonFields) error {
	if op == alpa.RemoveEdge {
		values[sourceField], values[targetField] = jsonValue{}, jsonValue{} // the id is enough
	}
	return values.addAs(op, c.batch)
}
