package main

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

// lineFile reads a result, a truth or labels, and knows its place for errors.
type lineFile struct {
	io.Closer
	name    string
	number  int
	scanner *bufio.Scanner
	notify  func(string)
	comment []byte // the last, which may be a heading

	scanned int  // bytes of an unfinished row that scanRows has seen
	quoted  bool // they end within quotes

	columns   map[string]int // from 1, by the heading of results in CSV; nil in other files
	separator rune
	legacy    bool // some line was not UTF-8
}

func openLines(path string) (*lineFile, error) {
	file, name := os.Stdin, "stdin"
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, fmt.Errorf("%w: check the path and its permissions", err)
		}
		name = path
	}
	buffered := bufio.NewReader(file)
	var text io.Reader = buffered
	if head, _ := buffered.Peek(2); string(head) == "\x1f\x8b" {
		var err error
		if text, err = gzip.NewReader(buffered); err != nil {
			file.Close()
			return nil, fmt.Errorf("%s: the gzip data is damaged (%w): copy the file again", name, err)
		}
	}
	// PowerShell redirects output as UTF-16.
	scanner := bufio.NewScanner(transform.NewReader(text, unicode.BOMOverride(transform.Nop)))
	scanner.Buffer(nil, codec.MaxRecordBytes)
	f := &lineFile{Closer: file, name: name, scanner: scanner, notify: func(s string) { note("%s", s) }}
	scanner.Split(f.scanRows)
	return f, nil
}

// headingLines is how far from the top a heading is looked for.
const headingLines = 10

func (f *lineFile) isResult(line []byte) bool {
	return f.columns != nil || isJSON(line) && bytes.Contains(line, []byte(`"step"`))
}

func isJSON(line []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) }

// next returns the next line that is not blank, a comment or the heading of results, or nil at the end.
func (f *lineFile) next() ([]byte, error) {
	for f.scanner.Scan() {
		f.number++
		line := bytes.Trim(bytes.TrimPrefix(f.scanner.Bytes(), []byte("\ufeff")), " \r")
		switch {
		case len(bytes.Trim(line, " \t,;\x1a")) == 0:
		case line[0] == '#' || line[0] == '%':
			f.comment = append(f.comment[:0], bytes.TrimSpace(line[1:])...)
		case f.number == 1 && bytes.IndexByte(line, 0) >= 0:
			return nil, f.fault("the file is not text: save it as CSV in UTF-8")
		case f.number == 1 && bytes.HasPrefix(line, []byte("sep=")): // Excel's hint
		case f.number <= headingLines && f.columns == nil && f.takeHeading(line):
		case !utf8.Valid(line):
			if !f.legacy {
				f.notify(f.name + ": not UTF-8, so read as Windows-1252; if names look wrong, convert the file to UTF-8")
			}
			f.legacy = true
			return charmap.Windows1252.NewDecoder().Bytes(line)
		default:
			return line, nil
		}
	}
	if err := f.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		f.number++
		return nil, f.fault("the line is over the limit of %d MiB: write one node on each line", codec.MaxRecordBytes>>20)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w: give a whole file of text, plain or gzipped", f.name, err)
	}
	return nil, nil
}

func (f *lineFile) fault(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", f.name, f.number, fmt.Sprintf(format, args...))
}

const membershipType = "membership"

var changeTypes = []alpa.ChangeType{alpa.Birth, alpa.Death, alpa.Split, alpa.Merge, alpa.Grow, alpa.Shrink}

// resultLine is a membership or a life-cycle event, reported or planted.
type resultLine struct {
	Type       alpa.ChangeType
	Graph      string
	Step       int64
	Node       string
	Community  int64
	Removed    bool
	From, Into []alpa.Size
	FirstStep  int64 `json:"first_step"`
	Members    []string
}

func (l *resultLine) membership() alpa.Membership {
	return alpa.Membership{Node: l.Node, Community: l.Community, Removed: l.Removed}
}

func (f *lineFile) parseResult(text []byte) (*resultLine, error) {
	const remedy = "give what alpa replay or alpa generate --truth wrote"
	line := new(resultLine)
	if f.columns != nil {
		var err error
		if line, err = f.parseResultRow(text); err != nil {
			return nil, err
		}
	} else if err := json.Unmarshal(text, line); err != nil {
		return nil, f.fault("not a result (%v): %s", err, remedy)
	}
	if known := line.Type == membershipType && line.Node != "" || slices.Contains(changeTypes, line.Type); !known || line.Step < 1 {
		return nil, f.fault("not a membership or a life-cycle event with its step: %s", remedy)
	}
	return line, nil
}

// nextResult returns the graph's next line, or nil at the end.
func (f *lineFile) nextResult(graph string) (*resultLine, error) {
	for {
		text, err := f.next()
		if text == nil {
			return nil, err
		}
		if line, err := f.parseResult(text); err != nil || line.Graph == graph {
			return line, err
		}
	}
}

// truth is held whole, since an event is written at its last step but expected from its first.
type truth struct {
	moves    []trueMove
	events   []generate.Planted
	lastStep int64
	labels   []string // of the communities from 1 on, in a file of labels
}

type trueMove struct {
	alpa.Membership
	step int64
}

func readTruth(path, graph string) (t truth, err error) {
	f, err := openLines(path)
	if err != nil {
		return t, err
	}
	defer f.Close()
	text, err := f.next()
	if text == nil {
		return t, cmp.Or(err, fmt.Errorf("%s is empty: give rows of a node and its label, or what alpa generate --truth wrote", f.name))
	}
	if !f.isResult(text) {
		return labelsAsTruth(f, text, graph)
	}
	for ; text != nil; text, err = f.next() {
		line, err := f.parseResult(text)
		switch {
		case err != nil:
			return t, err
		case line.Graph != graph:
			continue
		case line.Step < t.lastStep:
			return t, f.fault("step %d follows step %d: give one truth, in its order", line.Step, t.lastStep)
		case line.Type == membershipType:
			t.moves = append(t.moves, trueMove{line.membership(), line.Step})
		case len(line.Members) > 0: // another replay can be the truth, but its events name no members to match
			t.events = append(t.events, generate.Planted{Type: line.Type, First: cmp.Or(line.FirstStep, line.Step), Last: line.Step, Members: line.Members})
		}
		t.lastStep = line.Step
	}
	return t, err
}
