package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The headings of a file of labels as findColumns folds them, the most trusted first.
var (
	nodeHeadings  = []string{"node", "nodeid", "id", "vertex", "name", "member"}
	labelHeadings = []string{"community", "communityid", "modularityclass", "module", "cluster", "group", "partition", "membership", "class", "label"}
)

type member struct{ graph, node string }

type labelled struct {
	member
	label string // empty for none
}

// labelling holds each node's last label, in the order in which the nodes came.
type labelling struct {
	members []labelled
	index   map[member]int
}

func (l *labelling) set(m labelled) (earlier string, listed bool) {
	if l.index == nil {
		l.index = map[member]int{}
	}
	i, listed := l.index[m.member]
	if !listed {
		i, l.index[m.member], l.members = len(l.members), len(l.members), append(l.members, m)
	}
	earlier, l.members[i].label = l.members[i].label, m.label
	return earlier, listed
}

// labelColumns count from 0, and are -1 if absent.
type labelColumns struct {
	node, label, graph int
	width              int // of the rows if there is no heading, and else 0
}

// readLabels reads rows of a node and its label, from the one given on.
func readLabels(f *lineFile, row []byte) (_ []labelled, err error) {
	if isJSON(row) {
		return readJSONLabels(f, row)
	}
	if bytes.HasPrefix(row, []byte("<?xml")) {
		return nil, f.fault("the file is XML: replay with --output-format jsonl or csv")
	}
	columns, isHeading := f.settleColumns(row)
	if isHeading {
		row, err = f.next()
	}
	var all labelling
	for ; row != nil; row, err = f.next() {
		m, err := columns.parse(f, row)
		if err != nil {
			return nil, err
		}
		if earlier, listed := all.set(m); listed && earlier != m.label {
			return nil, f.fault("node %.40q has the labels %.40q and %.40q: keep one, since communities do not overlap", m.node, earlier, m.label)
		}
	}
	return all.members, err
}

// settleColumns goes by the first row, or by a comment above it, as Infomap writes.
func (f *lineFile) settleColumns(first []byte) (c labelColumns, isHeading bool) {
	cells := f.split(first)
	if c = findColumns(cells); c.node < 0 && len(cells) > 1 && cells[0] == "" {
		c.node = 0 // R and pandas leave the column of row names unnamed
	}
	switch commented := findColumns(new(lineFile).split(f.comment)); {
	case c.node >= 0 && c.label >= 0:
		isHeading = true
	case c.node == 0:
		c.label, isHeading = 1, true
	case commented.node >= 0 && commented.label >= 0:
		return commented, false
	default:
		c = labelColumns{node: 0, label: 1, graph: -1, width: len(cells)}
	}
	if len(cells) > 2 {
		f.notify(fmt.Sprintf("%s: column %d is read as the node and %d as its label; to choose others, head them node and community", f.name, c.node+1, c.label+1))
	}
	return c, isHeading
}

func findColumns(cells []string) labelColumns {
	fold := strings.NewReplacer(" ", "", "_", "", "-", "", ".", "")
	first := func(headings ...string) int {
		for _, heading := range headings {
			if at := slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(fold.Replace(cell), heading) }); at >= 0 {
				return at
			}
		}
		return -1
	}
	return labelColumns{node: first(nodeHeadings...), label: first(labelHeadings...), graph: first("graph")}
}

// disarmed finds the apostrophe of replay's CSV in a table cut from it, and leaves a name like 't Hooft alone.
var disarmed = regexp.MustCompile(`^'[-=+@＝＋－＠'\pZ\pC]`)

func (c labelColumns) parse(f *lineFile, row []byte) (labelled, error) {
	cells := f.split(row)
	cell := func(at int) string {
		if at < 0 || at >= len(cells) {
			return ""
		}
		if c.width == 0 && disarmed.MatchString(cells[at]) {
			return cells[at][1:]
		}
		return strings.TrimSpace(cells[at])
	}
	m := labelled{member{cell(c.graph), cell(c.node)}, cell(c.label)}
	switch {
	case cells == nil || c.width > 0 && m.label == "":
		return m, f.fault("the row has no label: write a node and its label, such as `ann red`")
	case m.node == "":
		return m, f.fault("the row has no node: write a node and its label, such as `ann red`")
	case c.width > 0 && len(cells) != c.width:
		return m, f.fault("the row has %d cells and the first has %d: write one node and its label on each line, and quote a name with spaces", len(cells), c.width)
	}
	return m, nil
}

// readJSONLabels takes memberships that lack a result's other fields. A node's last one stands.
func readJSONLabels(f *lineFile, row []byte) (_ []labelled, err error) {
	var all labelling
	for ; row != nil; row, err = f.next() {
		var line struct{ Graph, Node, Community, Seq json.RawMessage }
		err := json.Unmarshal(row, &line)
		if err == nil && line.Node == nil && line.Seq != nil {
			continue // a life-cycle event
		}
		m := labelled{member{jsonText(line.Graph), jsonText(line.Node)}, jsonText(line.Community)}
		if err != nil || m.node == "" || line.Community == nil {
			return nil, f.fault(`the line is no membership: write one on each line, like {"node":"ann","community":4}`)
		}
		all.set(m)
	}
	return all.members, err
}

// jsonText keeps every digit of a number, and is empty for null.
func jsonText(value json.RawMessage) (text string) {
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}

// labelsAsTruth numbers the labels of one graph. A file that names no graph serves for any.
func labelsAsTruth(f *lineFile, row []byte, graph string) (t truth, err error) {
	members, err := readLabels(f, row)
	if !slices.ContainsFunc(members, func(m labelled) bool { return m.graph != "" }) {
		graph = ""
	}
	ids := map[string]int64{"": 0}
	for _, m := range members {
		if m.graph != graph {
			continue
		}
		if _, known := ids[m.label]; !known {
			ids[m.label], t.labels = int64(len(ids)), append(t.labels, m.label)
		}
		var move trueMove
		move.Node, move.Community = m.node, ids[m.label]
		t.moves = append(t.moves, move)
	}
	if len(t.moves) == 0 {
		err = cmp.Or(err, fmt.Errorf("%s has no nodes in this graph: give rows of a node and its label, and --graph if they name one", f.name))
	}
	return t, err
}
