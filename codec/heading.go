package codec

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// maxTitleLines is how many lines may stand above a heading.
const maxTitleLines = 5

// synonyms are the headings of each field, the most trusted first, as foldHeading leaves them.
var synonyms = [neighborsField][]string{
	sourceField: {"source", "src", "from", "sourceid", "srcid", "fromid", "sourcenode", "fromnode", "fromnodeid", "startid", "node1", "id1", "sender", "origin"},
	targetField: {"target", "dst", "to", "targetid", "dstid", "toid", "targetnode", "tonode", "tonodeid", "endid", "node2", "id2", "receiver", "recipient", "destination", "dest", "tgt"},
	nodeField:   {"node"},
	weightField: {"weight", "weights", "edgeweight", "w", "value", "count", "strength"},
	timeField:   {"timestamp", "datetime", "time", "unixtime", "eventtime", "date", "ts", "t", "createdat"},
	idField:     {"id", "edgeid"},
	opField:     {"op", "operation"},
	graphField:  {"graph"},
}

func foldHeading(cell string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.:'\u00A0", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, cell)
}

// headingColumns returns the field that each cell names.
func headingColumns(s *settings, cells []string) []field {
	columns, folded := make([]field, len(cells)), make([]string, len(cells))
	for i, cell := range cells {
		folded[i] = foldHeading(cell)
	}
	claim := func(f field, headings []string, name string) bool {
		i := slices.Index(headings, name)
		if i < 0 || columns[i] != noField {
			return false
		}
		columns[i] = f
		return true
	}
	for f := sourceField; f < neighborsField; f++ {
		if name := s.names[f]; name != "" && !claim(f, cells, name) {
			claim(f, folded, foldHeading(name))
		}
	}
	for f := sourceField; f < neighborsField; f++ {
		for _, name := range synonyms[f] {
			if s.names[f] != "" || claim(f, folded, name) {
				break
			}
		}
	}
	return columns
}

// findHeading looks near the top for a line that names the ends of an edge.
func findHeading(s *settings, lines []string) (index int, sep separator, found bool) {
	for i, line := range lines[:min(len(lines), maxTitleLines+1)] {
		for _, sep := range separators {
			cells, err := sep.split(nil, line)
			if err != nil || len(cells) < 2 {
				continue
			}
			if isNumber(cells[0]) && isNumber(cells[1]) && !s.hasNames() {
				return 0, 0, false // the rows have begun
			}
			// A title such as "Calls from Ann to Bob" has more words than the rows have cells.
			if namesEvents(headingColumns(s, cells)) && (sep != whitespace || fitsBelow(cells, lines[i+1:])) {
				return i, sep, true
			}
		}
	}
	return 0, 0, false
}

func fitsBelow(heading, lines []string) bool {
	return len(lines) == 0 || len(heading) == 2 || guessSeparator(lines) == whitespace && usualWidth(whitespace.rows(lines)) >= len(heading)-1
}

// isUnknownHeading reports whether the first row has words where all others have numbers.
func isUnknownHeading(rows [][]string) bool {
	if len(rows) < 2 || slices.ContainsFunc(rows[0], isValue) {
		return false
	}
	first, rest := rows[0], rows[1:]
	for _, row := range rest {
		if slices.Contains(first[:2], row[0]) || slices.Contains(first[:2], row[1]) {
			return false // it names a node
		}
	}
	for i := range first {
		if first[i] != "" && column(rest, i).all(isValue) {
			return true
		}
	}
	return false
}

// commentedHeading reads a heading such as "# source target time", if every word in it is known.
func commentedHeading(s *settings, comment string, width int) []field {
	for _, sep := range separators {
		if cells, err := sep.split(nil, strings.TrimLeft(comment, "#% \t")); err == nil && len(cells) == width {
			if columns := headingColumns(s, cells); namesEvents(columns) && (s.hasNames() || !slices.Contains(columns, noField)) {
				return columns
			}
		}
	}
	return nil
}

// checkNames fails if --field names a column that is not there.
func checkNames(s *settings, columns []field, firstLine string) error {
	for f := sourceField; f < neighborsField; f++ {
		if s.names[f] != "" && !slices.Contains(columns, f) {
			return fmt.Errorf("no column is headed %s in %s: correct --field %s, or use --columns", quote(s.names[f]), quote(firstLine), fieldNames[f])
		}
	}
	return nil
}
