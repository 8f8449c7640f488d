package codec

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.com/alpa/alpa"
)

// neo4jChange is a change to a node or a relationship, in any of the connector's forms.
type neo4jChange struct {
	kind, operation string
	id              jsonValue
	self            neo4jNode // of a node
	start, end      neo4jNode // of a relationship
	before, after   jsonObject
	whole           bool // after has all properties, not just the changed ones
	time            jsonValue
}

type neo4jNode struct {
	id   jsonValue
	keys jsonObject
}

func isNeo4jEvent(o jsonObject) bool {
	return o.has("elementId") && o.has("eventType") && o.has("operation")
}

// isNeo4jStreams recognises the form of the connector's predecessor.
func isNeo4jStreams(o jsonObject) bool {
	kind := o.at("payload").at("type").text
	return (kind == "node" || kind == "relationship") && o.at("meta").at("operation").kind == jsonString
}

func (c *change) addNeo4j(event jsonObject, metadata jsonValue) error {
	state := event.at("state").members()
	return c.addEntity(&neo4jChange{
		kind: event.at("eventType").text, operation: event.at("operation").text, id: event.at("elementId"),
		self: nodeOf(event), start: nodeOf(event.at("start").members()), end: nodeOf(event.at("end").members()),
		before: state.at("before").at("properties").members(), after: state.at("after").at("properties").members(),
		whole: metadata.at("captureMode").text == "FULL", time: metadata.at("txCommitTime"),
	})
}

// nodeOf gathers the keys of all the node's labels.
func nodeOf(o jsonObject) neo4jNode {
	node := neo4jNode{id: o.at("elementId")}
	for _, label := range o.at("keys").members() {
		for key := range label.elements {
			for _, property := range key.members() {
				if property.kind != jsonAbsent && len(node.keys) < maxColumns {
					node.keys = append(node.keys, property)
				}
			}
		}
	}
	return node
}

func (c *change) addNeo4jStreams(record jsonObject) error {
	meta, payload := record.at("meta"), record.at("payload").members()
	end := func(v jsonValue) neo4jNode { return neo4jNode{v.at("id"), v.at("ids").members()} }
	return c.addEntity(&neo4jChange{
		kind: payload.at("type").text, operation: meta.at("operation").text, id: payload.at("id"),
		self: neo4jNode{id: payload.at("id")}, start: end(payload.at("start")), end: end(payload.at("end")),
		before: payload.at("before").at("properties").members(), after: payload.at("after").at("properties").members(),
		whole: true, time: meta.at("timestamp"),
	})
}

func (c *change) addEntity(n *neo4jChange) (err error) {
	// The manual writes "r" and "c", and the connector "RELATIONSHIP" and "CREATE".
	initial := func(word string) string { return strings.ToLower(word[:min(len(word), 1)]) }
	kind, operation := initial(n.kind), initial(n.operation)
	if kind != "n" && kind != "r" || operation != "c" && operation != "u" && operation != "d" {
		return fmt.Errorf("unknown change %s of %s from Neo4j: expected a node or a relationship that is created, updated or deleted", quote(n.operation), quote(n.kind))
	}
	deleted, properties := operation == "d", n.after
	if deleted {
		properties = n.before
	}
	var values jsonFields
	for _, f := range [...]field{weightField, timeField, graphField} {
		values[f] = plainProperty(properties.at(c.settings.column(f)))
	}
	if deleted || c.settings.names[timeField] == "" || values[timeField].kind == jsonAbsent {
		values[timeField] = plainProperty(n.time)
	}
	values[timeField].text, _, _ = strings.Cut(values[timeField].text, "[") // a zone's name follows its offset

	if kind == "n" {
		if operation == "u" && !n.whole {
			return ErrEmpty
		}
		n.self.keys = append(n.self.keys, properties...)
		if values[nodeField], err = c.nameOf(n.self, nodeField); err != nil {
			return err
		} else if deleted {
			return c.addAs(alpa.RemoveNode, values)
		}
		return c.addAs(alpa.AddNode, values)
	}
	if values[idField] = n.id; deleted {
		return c.addAs(alpa.RemoveEdge, values)
	}
	if weight := c.settings.column(weightField); operation == "u" && !n.whole {
		if !n.after.has(weight) && !n.before.has(weight) {
			return ErrEmpty // the weight stands
		}
		if c.settings.names[graphField] != "" && values[graphField].kind == jsonAbsent {
			return errors.New("the update does not say which graph its relationship is in: set the database's txLogEnrichment to FULL")
		}
	}
	var errStart, errEnd error
	values[sourceField], errStart = c.nameOf(n.start, sourceField)
	values[targetField], errEnd = c.nameOf(n.end, targetField)
	if err := cmp.Or(errStart, errEnd); err != nil {
		return err
	}
	return c.addState(&values)
}

// nameOf returns a node's element id, or the key property that --field names.
func (c *change) nameOf(node neo4jNode, f field) (jsonValue, error) {
	names := &c.settings.names
	wanted := cmp.Or(names[f], names[nodeField], names[sourceField], names[targetField])
	if wanted == "" {
		return node.id, nil
	}
	name := node.keys.at(wanted)
	if f == nodeField {
		name = cmp.Or(name, node.keys.at(names[sourceField]), node.keys.at(names[targetField]))
	}
	if name.kind == jsonAbsent {
		return name, fmt.Errorf("node %s has no key %s: give its label a key constraint on that property, or leave out --field to go by element ids", quote(node.id.text), quote(wanted))
	}
	return plainProperty(name), nil
}

// plainProperty undoes the payload mode EXTENDED, in which a value is an object with a member for each type.
func plainProperty(v jsonValue) jsonValue {
	members := v.members()
	if filled, found := members.member(members.at("type").text); found {
		return filled
	}
	for _, m := range members {
		if m.kind != jsonAbsent && m.text != "[]" && m.name != "type" {
			return m.jsonValue
		}
	}
	return v
}
