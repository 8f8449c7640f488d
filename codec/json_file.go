package codec

import (
	"errors"
	"io"
	"strings"
)

// jsonFileParser reads JSON lines, and values that are indented over several.
type jsonFileParser struct {
	jsonParser
	singleUntil int // the last line that a failed search for a value's end has covered
}

func (p *jsonFileParser) faultLine() int {
	return strings.Count(p.scanner.text[:p.scanner.at], "\n")
}

// span follows the brackets that first leaves open. If they never close, an
// indented value is lost whole, but a torn line of JSON lines is lost alone.
func (p *jsonFileParser) span(in *lineReader, first string) (int, error) {
	var open brackets
	if in.number <= p.singleUntil || !startsWithBracket(first) || !open.scan(first) || open.depth == 0 {
		return len(first), nil
	}
	end, lines, indented := len(first), 1, false
	for open.depth > 0 && open.depth <= maxDepth {
		line, err := in.peek(end + 1)
		if errors.Is(err, io.EOF) || err == nil && open.interruptedBy(line) {
			break
		}
		if errors.Is(err, errTooLong) {
			return end, err
		}
		if err != nil {
			return 0, err
		}
		if lines == 1 {
			indented = line != "" && isBlank(line[0])
		}
		open.scan(line)
		end, lines = end+1+len(line), lines+1
	}
	if open.depth == 0 || indented || lines > 2 && len(strings.TrimSpace(first)) == 1 {
		return end, nil
	}
	p.singleUntil = in.number + lines - 1
	return len(first), nil
}

// brackets finds where a value ends, even if it is not valid.
type brackets struct {
	open  [maxDepth + 1]byte
	depth int
	last  byte // outside strings and space
}

// scan reports false if the line ends inside a string.
func (b *brackets) scan(line string) bool {
	inString := false
	for i := 0; i < len(line) && b.depth <= maxDepth; i++ {
		c := line[i]
		switch {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString || isSpace(c):
			continue
		case c == '{' || c == '[':
			b.open[b.depth] = c
			b.depth++
		case c == '}' && b.inside('{'), c == ']' && b.inside('['):
			b.depth--
		}
		b.last = c
	}
	return !inString
}

func (b *brackets) inside(opener byte) bool { return b.depth > 0 && b.open[b.depth-1] == opener }

// interruptedBy reports whether the line starts a new record rather than an element.
func (b *brackets) interruptedBy(line string) bool {
	wantsElement := b.inside('[') && (b.last == '[' || b.last == ',')
	return !wantsElement && line != "" && (line[0] == '{' || line[0] == '[')
}
