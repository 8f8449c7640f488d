package codec

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

// The headings of a partition's columns as foldHeading leaves them, the most trusted first.
var (
	memberHeadings = []string{"node", "nodeid", "id", "vertex", "name", "member"}
	groupHeadings  = []string{"community", "communityid", "modularityclass", "module", "cluster", "group", "partition", "membership", "class", "label"}
)

// ReadPartition reads a file that says which community each node is in: rows of a node and
// its label, or memberships as JSON lines. Groups come in the order of their first nodes.
func ReadPartition(path string) ([]alpa.Group, error) {
	handle, err := os.Open(path)
	if err != nil {
		return nil, pathError(path, err)
	}
	defer handle.Close()
	return readPartition(path, handle)
}

func readPartition(name string, src io.Reader) ([]alpa.Group, error) {
	quiet := func(string) {}
	src, err := unpack(src, quiet)
	if err != nil {
		return nil, fileError(name, err)
	}
	p := partition{index: map[member]int{}}
	for in, text := newLineReader(src), (charset{note: quiet}); ; {
		line, err := in.peek(0)
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = p.addLine(strings.TrimRight(text.toUTF8(line), " "))
		}
		if err != nil {
			return nil, fileError(fmt.Sprintf("%s:%d", name, in.number), err)
		}
		in.take(line)
	}
	groups := p.groups()
	if len(groups) == 0 {
		return nil, fmt.Errorf("%s puts no node in a community: give rows of a node and its label, or what alpa replay --final printed", name)
	}
	return groups, nil
}

type member struct{ graph, node string }

type labelled struct {
	member
	label string // empty for none
}

type partition struct {
	members []labelled
	index   map[member]int

	comment                  string // the last, which may be a heading
	separator                separator
	headed                   bool
	nodeAt, labelAt, graphAt int
	cells                    []string
}

func (p *partition) addLine(line string) (err error) {
	switch start := skipSpace(line); {
	case start == "":
		return nil
	case start[0] == '#' || start[0] == '%':
		p.comment = start[1:]
		return nil
	case start[0] == '{' && p.separator == 0:
		return p.addMembership(start)
	case p.separator == 0:
		p.separator = guessSeparator([]string{line})
		if p.takeHeading(line, p.separator) {
			return nil
		}
		if !p.takeHeading(p.comment, guessSeparator([]string{p.comment})) {
			p.nodeAt, p.labelAt, p.graphAt = 0, 1, -1
		}
	}
	if p.cells, err = p.separator.split(p.cells[:0], line); err != nil || len(p.cells) == 0 {
		return err
	}
	cell := func(at int) string {
		if at < 0 || at >= len(p.cells) {
			return ""
		}
		return p.cells[at]
	}
	if !p.headed && len(p.cells) != 2 || cell(p.nodeAt) == "" {
		return fmt.Errorf("row %s is not a node and its label: write one such pair on each line, or name the columns node and community in a heading", quote(line))
	}
	m := labelled{member{cell(p.graphAt), cell(p.nodeAt)}, cell(p.labelAt)}
	if earlier, listed := p.set(m); listed && earlier != m.label {
		return fmt.Errorf("node %s has the labels %s and %s: keep one, since communities do not overlap", quote(m.node), quote(earlier), quote(m.label))
	}
	return nil
}

func (p *partition) takeHeading(line string, sep separator) bool {
	cells, _ := sep.split(nil, line)
	for i := range cells {
		cells[i] = foldHeading(cells[i])
	}
	first := func(headings ...string) int {
		for _, heading := range headings {
			if at := slices.Index(cells, heading); at >= 0 {
				return at
			}
		}
		return -1
	}
	p.nodeAt, p.labelAt, p.graphAt = first(memberHeadings...), first(groupHeadings...), first("graph")
	p.headed = p.nodeAt >= 0 && p.labelAt >= 0
	return p.headed
}

// addMembership lets a node's last membership stand, and passes over life-cycle events.
func (p *partition) addMembership(line string) error {
	whole, err := wholeJSON(line)
	if err != nil {
		return fmt.Errorf("%w; write one membership on each line", err)
	}
	o := whole.members()
	if !o.has("node") && o.has("seq") {
		return nil
	}
	m := labelled{member{o.at("graph").id(graphField, &err), o.at("node").id(nodeField, &err)}, o.at("community").unquoted()}
	if err == nil && (m.node == "" || !o.has("community")) {
		err = errors.New(`the line is no membership: write it like {"node":"ann","community":4}`)
	}
	p.set(m)
	return err
}

func (p *partition) set(m labelled) (earlier string, listed bool) {
	i, listed := p.index[m.member]
	if !listed {
		i, p.index[m.member], p.members = len(p.members), len(p.members), append(p.members, m)
	}
	earlier, p.members[i].label = p.members[i].label, m.label
	return earlier, listed
}

func (p *partition) groups() (groups []alpa.Group) {
	numbers := map[[2]string]int{}
	for _, m := range p.members {
		if m.label == "" {
			continue
		}
		key := [2]string{m.graph, m.label}
		if numbers[key] == 0 {
			groups = append(groups, alpa.Group{Graph: m.graph})
			numbers[key] = len(groups)
		}
		group := &groups[numbers[key]-1]
		group.Nodes = append(group.Nodes, m.node)
	}
	return groups
}
