package main

import (
	"fmt"
	"io"
	"text/tabwriter"
)

// mostListed keeps each table of a comparison within a screen.
const mostListed = 20

func (c comparison) writeTables(to io.Writer, nameA, nameB string) error {
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(table, format+"\n", args...) }
	rest := func(rows int) {
		if rows > mostListed {
			line("and %s; --json lists all", count(rows-mostListed, "more row"))
		}
	}
	line("A is %s: %s", printable(nameA), c.A.inWords())
	line("B is %s: %s", printable(nameB), c.B.inWords())
	line("Of %s in both, %d moved (%.1f%%). NMI %.4f, NVI %.4f, Jaccard %.4f",
		count(c.Compared, "node"), len(c.Moves), 100*float64(len(c.Moves))/float64(c.Compared), c.NMI, c.NVI, c.Jaccard)
	if len(c.Matches) > 0 {
		line("\nin A\tin B\tsize in A\tsize in B\tshared")
	}
	for _, m := range c.Matches[:min(len(c.Matches), mostListed)] {
		line("%s\t%s\t%d\t%d\t%d", communityCell(m.A), communityCell(m.B), m.SizeA, m.SizeB, m.Shared)
	}
	if rest(len(c.Matches)); len(c.Moves) > 0 {
		line("\nmoved\tin A\tin B")
	}
	for _, m := range c.Moves[:min(len(c.Moves), mostListed)] {
		line("%s\t%s\t%s", printable(m.Node), communityCell(m.A), communityCell(m.B))
	}
	rest(len(c.Moves))
	return table.Flush()
}

func (s side) inWords() string {
	text := count(s.Nodes, "node") + ", " + count(s.Communities, "community")
	if len(s.Only) > 0 {
		text += "; " + count(len(s.Only), "node") + " only here"
	}
	return text
}

func communityCell(community any) string {
	if community == nil {
		return "-"
	}
	return printable(fmt.Sprint(community))
}
