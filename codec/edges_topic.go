package codec

import (
	"errors"
	"slices"
	"strings"
)

// edgeValueParser reads rows from a topic. Each row shows its own separator
// and, without --columns, its own columns.
type edgeValueParser struct {
	settings *settings
	cells    []string
	noted    [][]field
}

func newEdgeValueParser(s *settings) (parser, error) {
	if s.hasNames() && s.columns == nil {
		return nil, errors.New("--field needs a heading, and rows in a topic have none: name their columns with --columns")
	}
	return &edgeValueParser{settings: s}, nil
}

func (p *edgeValueParser) parse(b *batch, text string) error { return parseLines(b, text, p.parseRow) }

func (p *edgeValueParser) parseRow(b *batch, row string) (err error) {
	if isFiller(row) {
		return ErrEmpty
	}
	if start := skipSpace(row); strings.HasPrefix(start, `{"`) || strings.HasPrefix(start, `[{`) {
		return errors.New("the value is JSON, not a row: leave out --format edges")
	}
	l := layout{separator: guessSeparator([]string{row}), columns: p.settings.columns, openEnded: p.settings.columns != nil}
	if p.cells, err = l.separator.split(p.cells[:0], row); err != nil {
		return err
	}
	if hasCell(p.cells, "source") && hasCell(p.cells, "target") {
		return ErrEmpty // the heading of a file that was piped into the topic
	}
	if l.separator == ';' {
		l.mark = likelyComma
	}
	if l.columns == nil {
		if l.columns, err = guessColumns([][]string{p.cells}); err != nil {
			return err
		}
		if !slices.ContainsFunc(p.noted, func(columns []field) bool { return slices.Equal(columns, l.columns) }) {
			p.noted = append(p.noted, l.columns)
			p.settings.notes.add("topic", l.String()+" (if that is wrong, name them with --columns)")
		}
	}
	return l.addRow(b, p.cells)
}

func hasCell(cells []string, name string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(cell, name) })
}
