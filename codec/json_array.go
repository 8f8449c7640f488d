package codec

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/alpa/alpa"
)

// arrayFormat is a JSON array whose elements are records, as an export has them.
var arrayFormat = format{name: "array", forTopic: onlyInFiles, forDocument: func(f *file) document { return &arrayDocument{file: f} }}

const (
	// An array that opens a file and goes on beyond this is not held whole.
	longArrayBytes = 1 << 20

	oneArrayNote = "the file is one JSON array, and so one step; to make each element a step, add --format array"
)

var (
	errArrayCutShort = errors.New("the JSON array ends before its brackets are closed: copy or export the file again")
	errLongElement   = fmt.Errorf("the element that starts here is over the limit of %d MiB: check its brackets, or split it", MaxRecordBytes>>20)
)

// opensLongArray waits only while the array is sound and unfinished.
func opensLongArray(in *lineReader) bool {
	for {
		s := jsonScanner{text: in.text[:min(len(in.text), longArrayBytes)]}
		if s.peek() != '[' {
			return false
		}
		s.value()
		// The scanner stops at the start of a torn word or escape.
		if rest := s.text[s.at:]; s.err == nil || errors.Is(s.err, errTooDeep) || len(rest) >= len(`\u00e9`) || strings.Contains(rest, "\n") {
			return false
		}
		if len(s.text) == longArrayBytes {
			return true
		}
		if in.fill() != nil {
			return false
		}
	}
}

// arrayDocument reads arrays element by element.
type arrayDocument struct {
	*file
	elements parser
	inside   bool
}

func (d *arrayDocument) read(dst []alpa.Event) (Record, error) {
	text, err := d.nextElement()
	if err == nil && d.elements == nil {
		d.elements, err = jsonFormat.forTopic(d.settings)
	}
	if err != nil {
		return Record{Events: dst}, err
	}
	r, err := d.batch.fill(d.elements, dst, text, noStamp)
	if err != nil && !errors.Is(err, ErrEmpty) {
		d.text = text
		return r, d.reject(err)
	}
	return r, err
}

func (d *arrayDocument) nextElement() (string, error) {
	first, err := d.in.nextVisible()
	if err == nil && !d.inside {
		if first != '[' {
			return "", errors.New("expected a JSON array: for an event on each line, leave out --format array")
		}
		d.inside = true
		d.in.takeBytes(1)
		_, err = d.in.nextVisible()
	}
	var end int
	if d.line = d.in.number; err == nil {
		end, err = d.elementEnd()
	}
	if errors.Is(err, io.EOF) && d.inside {
		err = errArrayCutShort
	}
	if err != nil {
		return "", err
	}
	d.inside = d.in.text[end] == ','
	return d.in.takeBytes(end + 1)[:end], nil
}

// elementEnd finds the comma or bracket after an element, even if that is not valid.
func (d *arrayDocument) elementEnd() (int, error) {
	depth, inString := 0, false
	for i := 0; ; {
		for text := d.in.text; i < len(text); i++ {
			switch c := text[i]; {
			case inString && c == '\\':
				i++
			case inString:
				inString = c != '"' && c != '\n'
			case c == '"':
				inString = true
			case depth == 0 && (c == ',' || c == ']'):
				return i, nil
			case c == '{' || c == '[':
				depth++
			case c == '}' || c == ']':
				depth = max(depth-1, 0)
			}
		}
		if depth > maxDepth {
			return 0, errTooDeep
		}
		if i > MaxRecordBytes {
			return 0, errLongElement
		}
		if err := d.in.fill(); err != nil {
			return 0, err
		}
	}
}

// longArray gives an array as the parts of one step. It holds back the last
// event of each graph, since that must come in the part that ends the step.
type longArray struct {
	arrayDocument
	held  []alpa.Event
	index map[string]int // into held, by graph
	more  bool           // an element says that the step goes on after the array
	begun bool
}

func (a *longArray) read(dst []alpa.Event) (r Record, err error) {
	if a.begun && !a.inside {
		a.document = nil // JSON lines may follow
		return Record{Events: append(dst, a.held...), More: a.more}, nil
	}
	a.begun = true
	if r, err = a.arrayDocument.read(dst); err != nil {
		return r, err
	}
	due := r.Events[:len(dst)]
	for _, e := range r.Events[len(dst):] {
		if i, known := a.index[e.Graph]; known {
			due, a.held[i] = append(due, a.held[i]), e
		} else {
			a.index[e.Graph], a.held = len(a.held), append(a.held, e)
		}
	}
	if a.more = a.more || r.More; len(due) == len(dst) {
		return Record{Events: dst}, ErrEmpty
	}
	return Record{Events: due, More: true}, nil
}
