package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

// splitRow takes the first separator that splits the row, or else spaces.
func splitRow(row []byte) []string {
	if !utf8.Valid(row) {
		row, _ = charmap.Windows1252.NewDecoder().Bytes(row)
	}
	var cells []string
	for _, separator := range "\t;, " {
		if len(cells) > 1 || !bytes.ContainsRune(row, separator) {
			continue
		}
		reader := csv.NewReader(bytes.NewReader(row))
		reader.Comma, reader.TrimLeadingSpace = separator, separator != '\t'
		reader.LazyQuotes = row[0] != '"'
		if parsed, err := reader.Read(); err == nil {
			cells = parsed
		}
	}
	return cells
}

var resultColumns = strings.Split(codec.CSVHeading, ",")

func isResultHeading(row []byte) bool {
	return row[0] != '{' && slices.EqualFunc(splitRow(row), resultColumns, strings.EqualFold)
}

// parseResultRow reads what replay writes as CSV, but for the sizes in events.
func (f *lineFile) parseResultRow(row []byte) (*resultLine, error) {
	cells := splitRow(row)
	if len(cells) != len(resultColumns) {
		return nil, f.fault("the row does not have the %d columns of the heading: give what alpa replay wrote", len(resultColumns))
	}
	cell := func(name string) string { return strings.TrimPrefix(cells[slices.Index(resultColumns, name)], "'") }
	line := &resultLine{Type: alpa.ChangeType(cell("type")), Graph: cell("graph"), Node: cell("node")}
	if line.Removed = line.Type == "removed"; line.Removed {
		line.Type = membershipType
	}
	var errStep, errCommunity error
	line.Step, errStep = strconv.ParseInt(cell("step"), 10, 64)
	line.Community, errCommunity = strconv.ParseInt(cmp.Or(cell("community"), "0"), 10, 64)
	if errStep != nil || errCommunity != nil {
		return nil, f.fault("the step or the community is not a number: give what alpa replay wrote")
	}
	for name, sizes := range map[string]*[]alpa.Size{"from": &line.From, "into": &line.Into} {
		for id := range strings.FieldsFuncSeq(cell(name), func(r rune) bool { return r < '0' || r > '9' }) {
			community, _ := strconv.ParseInt(id, 10, 64)
			*sizes = append(*sizes, alpa.Size{Community: community})
		}
	}
	return line, nil
}

// scanRows is bufio.ScanLines for any line end. Once the file is known to be CSV, a quoted cell may hold line ends.
func (f *lineFile) scanRows(data []byte, atEOF bool) (advance int, row []byte, err error) {
	quoted := false
	for i, c := range data {
		switch {
		case c == '"':
			quoted = f.csv && !quoted
		case quoted:
		case c == '\n', c == '\r' && i+1 < len(data) && data[i+1] != '\n':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}
