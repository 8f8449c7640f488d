package codec

import (
	"errors"
	"strings"
)

// edgesFormat is a table with an edge in each row. Almost any text can pass
// for one, so it has no mark.
var edgesFormat = format{name: "edges", forTopic: newEdgeValueParser, forFile: newEdgeFileParser}

// edgeFileParser reads rows in the layout that the top of their file shows.
type edgeFileParser struct {
	layout
	heading string // skipped if it comes again, as in files joined with cat
	konect  konect
	clock   int  // the column with the time of day, if that is apart from the date; else -1
	dicts   bool // rows end with NetworkX's attributes
	cells   []string
	note    func(string)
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
	if p.dicts {
		if cells := networkXCells(row); cells != nil {
			return p.addRow(b, cells)
		}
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
	p.joinClock(p.cells)
	if p.konect != (konect{}) {
		p.konect.translate(p.columns, p.cells)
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
		end = len(first) // parsing that line reports the fault
	}
	return end, nil
}
