package codec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// edgesFormat is a table with an edge in each row. Almost any text can pass
// for one, so it has no mark.
var edgesFormat = format{name: "edges", forTopic: newEdgeValueParser, forFile: newEdgeFileParser}

// edgeFileParser reads rows in the layout that the top of their file shows.
type edgeFileParser struct {
	layout
	heading string // skipped if it comes again, as in files joined with cat
	cells   []string
	note    func(string)
}

func newEdgeFileParser(s *settings, top *sample) (parser, error) {
	p := &edgeFileParser{note: top.note}
	lines := top.lines
	if hint := strings.Trim(lines[0], `"`); len(hint) == len("sep=;") && strings.HasPrefix(hint, "sep=") && len(lines) > 1 {
		lines = lines[1:] // Excel's hint says what the rows show anyway
	}
	lines, how, err := p.readTop(s, lines, top.lastComment)
	if err != nil {
		return nil, err
	}
	if p.heading != "" && len(top.lines)-len(lines) > 1 {
		top.note("skipped the title above the heading")
	}
	top.skip(len(top.lines) - len(lines))
	if i := slices.Index(p.columns, weightField); i >= 0 {
		p.mark = column(p.separator.rows(lines), i).mark()
	}
	if p.mark == ',' {
		how = "with decimal commas, " + how
	} else if p.mark == 0 && p.separator == ';' {
		p.mark = likelyComma
	}
	top.note(fmt.Sprintf("%v (separated by %v, %s)", &p.layout, p.separator, how))
	return p, nil
}

// readTop settles the separator and the columns. It returns the lines below
// any heading, and says where the columns came from.
func (p *edgeFileParser) readTop(s *settings, lines []string, comment string) (rest []string, how string, err error) {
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
	if p.columns = commentedHeading(s, comment, usualWidth(rows)); p.columns != nil {
		return rest, "by the comment above the rows; --columns overrides it", checkNames(s, p.columns, comment)
	}
	if s.hasNames() {
		cells, _ := sep.split(nil, lines[0])
		return nil, "", cmp.Or(checkNames(s, headingColumns(s, cells), lines[0]), errNoEnds(lines[0]))
	}
	p.columns, err = guessColumns(rows)
	return rest, "no heading; if that is wrong, name them with --columns", err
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
		// The ends can only be the two columns that nothing else claims.
		if count(p.columns, func(f field) bool { return f == noField || f == sourceField || f == targetField }) != 2 {
			return "", errNoEnds(p.heading)
		}
		for _, end := range plainColumns {
			if !slices.Contains(p.columns, end) {
				p.columns[slices.Index(p.columns, noField)] = end
			}
		}
	}
	return "by the heading " + quote(p.heading) + "; --field or --columns overrides it", nil
}

func (p *edgeFileParser) parse(b *batch, row string) (err error) {
	if start := skipSpace(row); start == "" || start == "\x1A" || row == p.heading {
		return ErrEmpty
	} else if isComment(start) {
		p.noteCommentedRow(start)
		return ErrEmpty
	} else if strings.HasPrefix(start, `{"`) || strings.HasPrefix(start, `[{`) {
		return errors.New("the line is JSON, in a file that starts as an edge list: keep to one format, or use --format json")
	}
	p.cells, err = p.separator.split(p.cells[:0], row)
	if err == nil && len(p.cells) == 1 && p.separator == '\t' && p.heading == "" && isNumberPair(row) {
		p.cells, err = whitespace.split(p.cells[:0], row)
	}
	if err != nil {
		return err
	}
	if len(p.cells) == 0 {
		return ErrEmpty
	}
	return p.addRow(b, p.cells)
}

// isNumberPair recognises a row that was typed with spaces in a file of tabs.
func isNumberPair(row string) bool {
	source, rest := cutWord(row)
	target, _ := cutWord(rest)
	return isNumber(source) && isNumber(target)
}

// noteCommentedRow speaks up for names such as hashtags, whose rows would vanish.
func (p *edgeFileParser) noteCommentedRow(line string) {
	if cells, err := p.separator.split(nil, line); err == nil && len(cells) == len(p.columns) && len(cells[0]) > 1 && !isBlank(cells[0][1]) {
		p.note("lines that start with # or % are skipped as comments, though some look like rows; quote names that start so")
	}
}

func (p *edgeFileParser) faultLine() int { return 0 }

// span finds the end of a row with line breaks in a quoted cell. It looks only
// a short way, since a stray quote must not cost more than its own line.
func (p *edgeFileParser) span(in *lineReader, first string) (int, error) {
	const maxLines, maxBytes = 100, 64 << 10
	end := len(first)
	_, err := p.separator.split(p.cells[:0], first)
	for n := 0; n < maxLines && end < maxBytes && errors.Is(err, errOpenQuote); n++ {
		line, readErr := in.peek(end + 1)
		if errors.Is(readErr, errWouldWait) {
			return 0, readErr
		} else if readErr != nil {
			break
		}
		if end += 1 + len(line); strings.Contains(line, `"`) {
			p.cells, err = p.separator.split(p.cells[:0], in.text[:end])
		}
	}
	if err != nil {
		return len(first), nil
	}
	for i, cell := range p.cells[:min(len(p.cells), len(p.columns))] {
		if p.columns[i] != noField && strings.Contains(cell, "\n") {
			return len(first), nil // two stray quotes, more likely than a name of two lines
		}
	}
	return end, nil
}
