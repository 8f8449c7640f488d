package codec

import (
	"fmt"
	"strings"

	"example.com/alpa/alpa"
)

// layout is how the rows of an edge list are read.
type layout struct {
	separator separator
	columns   []field
	mark      decimalMark
	openEnded bool // further cells are ignored; otherwise they show a row that is split wrongly
}

func (l *layout) addRow(b *batch, cells []string) (err error) {
	if len(cells) > len(l.columns) {
		if !l.openEnded && !isComment(cells[len(l.columns)]) {
			return fmt.Errorf("the row has %d columns instead of %d: quote cells that contain %v, or name the columns with --columns", len(cells), len(l.columns), l.separator)
		}
		cells = cells[:len(l.columns)]
	}
	var v [neighborsField]string
	for i, cell := range cells {
		v[l.columns[i]] = cell
	}
	e := alpa.Event{Graph: v[graphField]}
	if v[opField] != "" {
		if v[opField], err = b.renaming.op(v[opField]); err != nil {
			return err
		}
		if e.Op, err = parseRowOp(v[opField], v[targetField] == "" && v[idField] == ""); err != nil {
			return err
		}
	}
	if v[timeField] != "" {
		if e.Time, err = b.dates.parseEventTime(v[timeField]); err != nil {
			return err
		}
	}
	switch e.Op {
	case alpa.AddEdge:
		if v[sourceField] == "" || v[targetField] == "" {
			return fmt.Errorf("an edge needs both a source and a target: write both, separated by %v", l.separator)
		}
		if e.Weight = 1; v[weightField] != "" {
			if e.Weight, err = l.mark.parse(v[weightField]); err != nil {
				return err
			}
		}
		fallthrough
	case alpa.RemoveEdge:
		e.Source, e.Target, e.ID = v[sourceField], v[targetField], v[idField]
	case alpa.AddNode, alpa.RemoveNode:
		if e.Source = v[nodeField]; e.Source == "" && v[targetField] == "" {
			e.Source = v[sourceField]
		}
	case alpa.Tick:
	}
	return b.add(&e)
}

// parseRowOp takes any letter case, and the paper's signs.
func parseRowOp(name string, oneNode bool) (alpa.Op, error) {
	switch {
	case name == "+" && oneNode:
		return alpa.AddNode, nil
	case name == "+":
		return alpa.AddEdge, nil
	case name == "-" && oneNode:
		return alpa.RemoveNode, nil
	case name == "-":
		return alpa.RemoveEdge, nil
	}
	return parseOp(strings.ToLower(name))
}

func (l *layout) String() string {
	names := make([]string, len(l.columns))
	for i, f := range l.columns {
		names[i] = fieldNames[f]
	}
	return "columns: " + strings.Join(names, ", ")
}
