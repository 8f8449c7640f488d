package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"strconv"
	"strings"

	"example.com/alpa/alpa"
)

// split keeps to the separator of the row before, and else takes the first that splits the row.
func (f *lineFile) split(row []byte) []string {
	for _, separator := range []rune{f.separator, '\t', ';', ',', '|', ' '} {
		if separator == 0 || !bytes.ContainsRune(row, separator) {
			continue
		}
		reader := csv.NewReader(bytes.NewReader(row))
		reader.Comma, reader.TrimLeadingSpace, reader.LazyQuotes = separator, separator != '\t', row[0] != '"'
		if cells, err := reader.Read(); err == nil && len(cells) > 1 {
			f.separator = separator
			return cells
		}
	}
	return nil
}

// takeHeading recognises the heading of replay's CSV, also with its columns rearranged.
func (f *lineFile) takeHeading(row []byte) bool {
	probe, columns := lineFile{}, map[string]int{}
	for i, cell := range probe.split(row) {
		columns[strings.ToLower(strings.TrimSpace(cell))] = i + 1
	}
	if min(columns["node"], columns["community"], columns["type"], columns["step"]) > 0 {
		f.columns, f.separator = columns, probe.separator
	}
	return f.columns != nil
}

// parseResultRow reads what replay writes as CSV, but for the sizes in events.
func (f *lineFile) parseResultRow(row []byte) (*resultLine, error) {
	cells := f.split(row)
	cell := func(name string) string {
		if i := f.columns[name] - 1; i >= 0 && i < len(cells) {
			return strings.TrimPrefix(cells[i], "'")
		}
		return ""
	}
	word := func(name string) string { return strings.TrimSpace(cell(name)) }
	line := &resultLine{Type: alpa.ChangeType(word("type")), Graph: cell("graph"), Node: cell("node")}
	if line.Removed = line.Type == "removed"; line.Removed {
		line.Type = membershipType
	}
	var errStep, errCommunity error
	line.Step, errStep = strconv.ParseInt(word("step"), 10, 64)
	line.Community, errCommunity = strconv.ParseInt(cmp.Or(word("community"), "0"), 10, 64)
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
	// Going on from the last call keeps a long row from costing its length squared.
	for ; f.scanned < len(data); f.scanned++ {
		switch i, c := f.scanned, data[f.scanned]; {
		case c == '"':
			f.quoted = f.columns != nil && !f.quoted
		case f.quoted:
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil // a line feed may follow
		case c == '\n', c == '\r' && i+1 < len(data) && data[i+1] != '\n':
			f.scanned = 0
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		f.scanned = 0
		return len(data), data, nil
	}
	return 0, nil, nil
}
