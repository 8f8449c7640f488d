package codec

import (
	"fmt"
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

// field is a part of an event that a JSON key or a column can give.
type field uint8

const (
	noField field = iota
	sourceField
	targetField
	nodeField
	weightField
	timeField
	idField
	opField
	graphField
	neighborsField // this and the next exist only in JSON, under their own names
	moreField
	numFields
)

const fieldList = "source, target, node, weight, time, id, op or graph"

var fieldNames = [numFields]string{"-", "source", "target", "node", "weight", "time", "id", "op", "graph", "neighbors", "more"}

// fieldNamed looks among the fields that users can map.
func fieldNamed(name string) field {
	return field(max(0, slices.Index(fieldNames[:neighborsField], strings.ToLower(strings.TrimSpace(name)))))
}

// namesEvents reports whether the columns are enough to make events from.
func namesEvents(columns []field) bool {
	return slices.Contains(columns, sourceField) && slices.Contains(columns, targetField) ||
		slices.Contains(columns, opField) && slices.Contains(columns, nodeField)
}

var opNames = [...]string{
	alpa.AddEdge:    "add_edge",
	alpa.RemoveEdge: "remove_edge",
	alpa.AddNode:    "add_node",
	alpa.RemoveNode: "remove_node",
	alpa.Tick:       "tick",
}

func parseOp(name string) (alpa.Op, error) {
	for op := range alpa.Op(len(opNames)) {
		if name == opNames[op] {
			return op, nil
		}
	}
	if lower := strings.ToLower(name); slices.Contains(opNames[:], lower) {
		return parseOp(lower) // as the symbols of an enum are written
	}
	return 0, fmt.Errorf("unknown op %s: use add_edge, remove_edge, add_node, remove_node or tick, or map it to one with --op", quote(name))
}
