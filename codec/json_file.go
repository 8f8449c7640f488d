package codec

import (
	"errors"
	"fmt"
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
	opening := strings.TrimPrefix(first, byteOrderMark)
	if in.number <= p.singleUntil || !startsWithBracket(opening) || !open.scan(opening) || open.depth == 0 || open.depth > maxDepth {
		return len(first), nil
	}
	margin := indentation(opening)
	end, lines, whole := len(first), 1, false
	for open.depth > 0 {
		line, err := in.peek(end + 1)
		if errors.Is(err, errTooLong) && whole {
			return 0, errLongValue
		}
		if errors.Is(err, io.EOF) || errors.Is(err, errTooLong) {
			break
		}
		if err != nil {
			return 0, err
		}
		if indentation(line) <= margin && startsWithBracket(line) && !open.wantsElement() {
			break // the next record
		}
		open.scan(line)
		end, lines = end+1+len(line), lines+1
		whole = whole || lines == 2 && indentation(line) > margin || lines == 3 && len(strings.TrimSpace(opening)) == 1
	}
	if open.depth == 0 || whole {
		return end, nil
	}
	p.singleUntil = in.number + lines - 1
	return len(first), nil
}

// errLongValue is final: the lines that follow are parts of a record, and must not be applied alone.
var errLongValue = fmt.Errorf("the JSON value that starts here is over the limit of %d MiB: write one event on each line", MaxRecordBytes>>20)

func indentation(line string) int { return len(line) - len(skipSpace(line)) }

// brackets finds where a value ends, even if it is not valid.
type brackets struct {
	open  [maxDepth]byte // deeper ones are only counted
	depth int
	last  byte // outside strings and space
}

// scan reports false if the line ends inside a string.
func (b *brackets) scan(line string) bool {
	inString := false
	for i := 0; i < len(line); i++ {
		c := line[i]
		switch {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString || isSpace(c):
			continue
		case c == '{' || c == '[':
			if b.depth < maxDepth {
				b.open[b.depth] = c
			}
			b.depth++
		case c == '}' && b.inside('{'), c == ']' && b.inside('['):
			b.depth--
		}
		b.last = c
	}
	return !inString
}

func (b *brackets) inside(opener byte) bool {
	return b.depth > maxDepth || b.depth > 0 && b.open[b.depth-1] == opener
}

func (b *brackets) wantsElement() bool { return b.inside('[') && (b.last == '[' || b.last == ',') }
