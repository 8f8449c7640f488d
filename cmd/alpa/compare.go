package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"example.com/alpa/alpa/score"
)

type compareCommand struct {
	A     string `arg:"" name:"a" help:"What alpa replay printed, or rows of a node and its label; - for standard input."`
	B     string `arg:"" name:"b" help:"Another."`
	Graph string `placeholder:"NAME" help:"Compare this graph instead of the default one."`
	JSON  bool   `help:"Print one JSON object, with the lists in full, instead of tables."`
}

func (*compareCommand) Help() string {
	return `Tells how the communities after the last step differ: how well they agree, which match, and which nodes moved.

Examples:

	alpa compare fine.jsonl coarse.jsonl
	alpa compare result.csv departments.txt --json`
}

func (c *compareCommand) Validate() error {
	if c.A == "-" && c.B == "-" {
		return errors.New("standard input can be read only once: put one result in a file")
	}
	return nil
}

func (c *compareCommand) Run(ctx context.Context) error {
	a, err := readOutcome(ctx, c.A, c.Graph)
	if err != nil {
		return err
	}
	b, err := readOutcome(ctx, c.B, c.Graph)
	if err != nil {
		return err
	}
	report := compare(a, b)
	if report.Compared == 0 {
		return fmt.Errorf("%s and %s have no node in common: check that they are of the same graph", a.name, b.name)
	}
	if c.JSON {
		return json.NewEncoder(os.Stdout).Encode(report)
	}
	return report.writeTables(os.Stdout, a.name, b.name)
}

// outcome is the memberships that stand at the end of a file.
type outcome struct {
	name   string
	nodes  partition
	labels []string // of the communities from 1 on, if the file has labels
}

func readOutcome(ctx context.Context, path, graph string) (outcome, error) {
	f, err := openLines(path)
	if err != nil {
		return outcome{}, err
	}
	defer f.Close()
	o := outcome{name: f.name, nodes: partition{}}
	text, err := f.next()
	if text != nil && !f.isResult(text) {
		t, err := labelsAsTruth(f, text, graph)
		for _, move := range t.moves {
			o.nodes.apply(move.Membership)
		}
		o.labels = t.labels
		return o, err
	}
	for ; text != nil && ctx.Err() == nil; text, err = f.next() {
		line, err := f.parseResult(text)
		if err != nil {
			return o, err
		}
		if line.Graph == graph && line.Type == membershipType {
			o.nodes.apply(line.membership())
		}
	}
	if err = cmp.Or(err, ctx.Err()); err == nil && len(o.nodes) == 0 {
		err = fmt.Errorf("%s has no nodes in this graph: give what alpa replay printed, and --graph if its lines name one", f.name)
	}
	return o, err
}

// community returns an id or a label, or nil for none.
func (o outcome) community(id int64) any {
	switch {
	case id == 0:
		return nil
	case o.labels != nil:
		return o.labels[id-1]
	}
	return id
}

func (o outcome) sizes() map[int64]int {
	sizes := map[int64]int{}
	for _, id := range o.nodes {
		sizes[id]++
	}
	delete(sizes, 0)
	return sizes
}

type comparison struct {
	A        side    `json:"a"`
	B        side    `json:"b"`
	Compared int     `json:"compared"`
	NMI      float64 `json:"nmi"`
	NVI      float64 `json:"nvi"`
	Jaccard  float64 `json:"jaccard"`
	Matches  []match `json:"matches"`
	Moves    []move  `json:"moves"`
}

type side struct {
	Nodes       int      `json:"nodes"`
	Communities int      `json:"communities"`
	Only        []string `json:"only"`
}

// match is two communities that are partners, or one that has none.
type match struct {
	A      any `json:"a"`
	B      any `json:"b"`
	SizeA  int `json:"size_a"`
	SizeB  int `json:"size_b"`
	Shared int `json:"shared"`
}

type move struct {
	Node string `json:"node"`
	A    any    `json:"a"`
	B    any    `json:"b"`
}

func compare(a, b outcome) comparison {
	partners, sizesA, sizesB := score.Match(a.nodes, b.nodes), a.sizes(), b.sizes()
	c := comparison{
		A: side{len(a.nodes), len(sizesA), onlyIn(a.nodes, b.nodes)}, B: side{len(b.nodes), len(sizesB), onlyIn(b.nodes, a.nodes)},
		NMI: score.NMI(a.nodes, b.nodes), NVI: score.NVI(a.nodes, b.nodes), Jaccard: score.Jaccard(a.nodes, b.nodes),
		Matches: []match{}, Moves: []move{},
	}
	c.Compared = len(a.nodes) - len(c.A.Only)
	shared := map[int64]int{}
	for _, node := range slices.Sorted(maps.Keys(a.nodes)) {
		inA := a.nodes[node]
		switch inB, common := b.nodes[node]; {
		case !common || inA == 0 && inB == 0:
		case inB != 0 && partners[inA] == inB:
			shared[inA]++
		default:
			c.Moves = append(c.Moves, move{node, a.community(inA), b.community(inB)})
		}
	}
	for _, id := range slices.Sorted(maps.Keys(sizesA)) {
		partner := partners[id]
		c.Matches = append(c.Matches, match{a.community(id), b.community(partner), sizesA[id], sizesB[partner], shared[id]})
		delete(sizesB, partner)
	}
	for _, id := range slices.Sorted(maps.Keys(sizesB)) {
		c.Matches = append(c.Matches, match{B: b.community(id), SizeB: sizesB[id]})
	}
	slices.SortStableFunc(c.Matches, func(x, y match) int { return max(y.SizeA, y.SizeB) - max(x.SizeA, x.SizeB) })
	return c
}

func onlyIn(these, others partition) []string {
	only := []string{}
	for node := range these {
		if _, common := others[node]; !common {
			only = append(only, node)
		}
	}
	slices.Sort(only)
	return only
}
