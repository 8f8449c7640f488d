package main

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

// lineFile reads a result or a truth, and knows its place for errors.
type lineFile struct {
	io.Closer
	name    string
	number  int
	scanner *bufio.Scanner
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
	scanner := bufio.NewScanner(text)
	scanner.Buffer(nil, math.MaxInt32) // a planted event lists all its members
	return &lineFile{Closer: file, name: name, scanner: scanner}, nil
}

// next returns the next line that is not blank or a comment, or nil at the end.
func (f *lineFile) next() ([]byte, error) {
	for f.scanner.Scan() {
		f.number++
		if line := bytes.TrimSpace(bytes.TrimPrefix(f.scanner.Bytes(), []byte("\ufeff"))); len(line) > 0 && line[0] != '#' && line[0] != '%' {
			return line, nil
		}
	}
	if err := f.scanner.Err(); err != nil {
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
	if err := json.Unmarshal(text, line); err != nil {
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
	if text[0] != '{' {
		return readLabels(f, text)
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

// readLabels reads rows of a node and its label, which hold at every step.
func readLabels(f *lineFile, row []byte) (t truth, err error) {
	ids, labels := map[string]int64{}, map[string]string{}
	for ; row != nil; row, err = f.next() {
		cells := strings.Fields(string(row))
		for _, separator := range []string{",", "\t"} {
			if bytes.Contains(row, []byte(separator)) {
				cells = strings.Split(string(row), separator)
			}
		}
		if cells = append(cells, ""); strings.Trim(cells[1], `" `) == "" {
			return t, f.fault("the row has no label: write a node and its label, such as `ann red`")
		}
		node, label := strings.Trim(cells[0], `" `), strings.Trim(cells[1], `" `)
		if earlier, listed := labels[node]; listed && earlier != label {
			return t, f.fault("node %q has the labels %q and %q: keep one, since communities do not overlap", node, earlier, label)
		}
		if labels[node] = label; ids[label] == 0 {
			ids[label] = int64(len(ids) + 1)
		}
		t.moves = append(t.moves, trueMove{Membership: alpa.Membership{Node: node, Community: ids[label]}})
	}
	return t, err
}
