package codec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// newEdgeFileParser settles the layout from the top of a file, and says what it chose.
func newEdgeFileParser(s *settings, top *sample) (parser, error) {
	p := &edgeFileParser{note: top.note, clock: -1}
	lines := top.lines
	if hint := strings.Trim(lines[0], `"`); len(hint) == len("sep=;") && strings.HasPrefix(hint, "sep=") && len(lines) > 1 {
		lines = lines[1:] // Excel's hint says what the rows show anyway
	}
	lines, how, err := p.readTop(s, lines, top)
	if err != nil {
		return nil, err
	}
	if p.heading != "" && len(top.lines)-len(lines) > 1 {
		top.note("skipped the title above the heading")
	}
	top.skip(len(top.lines) - len(lines))
	rows := p.separator.rows(lines)
	if s.columns == nil {
		p.findClock(rows)
	}
	if i := slices.Index(p.columns, weightField); i >= 0 {
		p.mark = column(rows, i).mark()
	}
	if i := slices.Index(p.columns, timeField); i >= 0 {
		if err := top.dates.settleDates(column(rows, i), top.note); err != nil {
			return nil, err
		}
	}
	if p.mark == ',' {
		how = "with decimal commas, " + how
	} else if p.mark == 0 && p.separator == ';' {
		p.mark = likelyComma
	}
	top.note(fmt.Sprintf("%v (separated by %v, %s)", &p.layout, p.separator, how))
	if p.konect.twoSided {
		top.note("the graph is bipartite, so its nodes are named left:1 and right:1")
	}
	p.noteDoubts(rows)
	return p, nil
}

// noteDoubts points out cells that are valid, but that a spreadsheet or a data frame may have spoilt.
func (p *edgeFileParser) noteDoubts(rows [][]string) {
	for i, f := range p.columns {
		switch cells := column(rows, i); {
		case f == timeField && cells.most(isNumber) && !cells.most(isPlainlyTime):
			p.note("small numbers in the time column are read as seconds since 1970; if they are dates, write them like 2026-01-05")
		case (f == sourceField || f == targetField) && cells.all(endsInPointZero):
			p.note("names such as 7.0 are kept as written, so 7.0 and 7 are two nodes; export ids as integers")
		}
		if missing, _ := column(rows, i).tally(isMissingValue); missing > 0 && (f == sourceField || f == targetField) {
			p.note(`a name such as NULL, NA or \N is one node like any other; if it stands for a missing value, remove its rows`)
		}
	}
}

func isMissingValue(cell string) bool {
	return slices.Contains([]string{"NULL", "null", `\N`, "NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "None"}, cell)
}

func endsInPointZero(cell string) bool {
	digits, rest := cutDigits(cell)
	return digits != "" && rest == ".0"
}

// readTop settles the separator and the columns. It returns the lines below
// any heading, and says where the columns came from.
func (p *edgeFileParser) readTop(s *settings, lines []string, top *sample) (rest []string, how string, err error) {
	if s.columns == nil && !s.hasNames() && isNetworkX(lines) {
		p.separator, p.columns, p.dicts = whitespace, weightedColumns, true
		return lines, "with the weight among NetworkX's attributes; --columns overrides it", nil
	}
	header, isKONECT := readKONECTHeader(top.firstComment)
	p.konect = header
	at, sep, headed := findHeading(s, lines)
	if !headed {
		sep = guessSeparator(lines)
		at, headed = findUnknownHeading(sep, lines)
	}
	p.separator, rest = sep, lines
	if headed {
		p.heading, rest = lines[at], lines[at+1:]
	}
	if s.columns != nil {
		p.columns, p.openEnded = s.columns, true
		if headed {
			return rest, "as --columns says, in place of the heading " + quote(p.heading), nil
		}
		return rest, "as --columns says", nil
	}
	if headed {
		how, err = p.useHeading(s)
		return rest, how, err
	}
	rows := sep.rows(lines)
	if isKONECT && !s.hasNames() {
		p.columns = p.konect.columns(rows)
		return rest, "by KONECT's header; --columns overrides it", nil
	}
	if p.columns = commentedHeading(s, top.lastComment, usualWidth(rows)); p.columns != nil {
		return rest, "by the comment above the rows; --columns overrides it", checkNames(s, p.columns, top.lastComment)
	}
	if s.hasNames() {
		cells, _ := sep.split(nil, lines[0])
		return nil, "", cmp.Or(checkNames(s, headingColumns(s, cells), lines[0]), errNoEnds(lines[0]))
	}
	p.columns, err = guessColumns(rows)
	return rest, "no heading; " + cmp.Or(doubtAboutThird(p.columns, rows), "if that is wrong, name them with --columns"), err
}

// doubtAboutThird speaks when a lone third column holds numbers, which may be weights or times.
func doubtAboutThird(columns []field, rows [][]string) string {
	const enoughRows = 10
	third := column(rows, 2)
	if slices.Equal(columns, timedColumns) && third.most(isNumber) {
		return "if the third column is a weight, add --columns source,target,weight"
	} else if !slices.Equal(columns, weightedColumns) {
		return ""
	}
	var numbers []float64
	third.tally(func(cell string) bool {
		n, err := parseWeight(cell)
		if err == nil {
			numbers = append(numbers, n)
		}
		return true
	})
	if slices.IsSorted(numbers) && len(slices.Compact(numbers)) >= enoughRows {
		return "but the third column only rises, like a time: if it is one, add --columns source,target,time"
	}
	return "if the third column is a time, add --columns source,target,time"
}

func findUnknownHeading(sep separator, lines []string) (index int, found bool) {
	for i := range min(len(lines), maxTitleLines+1) {
		if len(sep.rows(lines[i:i+1])) > 0 { // a title has one cell
			return i, isUnknownHeading(sep.rows(lines[i:]))
		}
	}
	return 0, false
}

func errNoEnds(heading string) error {
	return fmt.Errorf("the heading %s does not say which columns are the ends: use --field source=NAME --field target=NAME, or --columns", quote(heading))
}

func (p *edgeFileParser) useHeading(s *settings) (how string, err error) {
	cells, _ := p.separator.split(nil, p.heading)
	p.columns = headingColumns(s, cells)
	if err := checkNames(s, p.columns, p.heading); err != nil {
		return "", err
	}
	if !namesEvents(p.columns) {
		if len(cells) > 1 && foldHeading(cells[0]) == "id" && foldHeading(cells[1]) == "label" {
			return "", fmt.Errorf("the heading %s is that of a table of nodes: give the table of edges, or name the ends with --field", quote(p.heading))
		}
		// The ends can only be the two columns that nothing else claims.
		if count(p.columns, func(f field) bool { return f == noField || f == sourceField || f == targetField }) != 2 {
			return "", errNoEnds(p.heading)
		}
		for _, end := range plainColumns {
			if slices.Contains(p.columns, end) {
				continue
			}
			i := slices.Index(p.columns, noField)
			if p.columns[i] = end; foldHeading(cells[i]) == "type" { // Gephi's "Undirected"
				return "", errNoEnds(p.heading)
			}
		}
	}
	return "by the heading " + quote(p.heading) + "; --field or --columns overrides it", nil
}
