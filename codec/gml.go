package codec

import (
	"errors"
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"

	"example.com/alpa/alpa"
)

// gmlFormat is the Graph Modelling Language: keys with values, and lists of those in brackets.
var gmlFormat = format{
	name:        "gml",
	opening:     regexp.MustCompile(`^(graph\s*$|(?i:graph)\s*\[|(Creator|creator|comment)\s+"[^"]*"\s*($|graph|[Vv]ersion))`),
	listsNodes:  true,
	forTopic:    onlyInFiles,
	forDocument: func(f *file) document { return &gmlDocument{elements: newElements(f, "GML")} },
}

var gmlGraph = regexp.MustCompile(`(?m)^\s*graph\s*\[`)

// startsLikeGML finds the graph below keys that the opening does not know.
func startsLikeGML(lines []string) bool { return gmlGraph.MatchString(firstLines(lines)) }

// The depths of the lists that matter.
const (
	inGMLGraph   = 1
	inGMLElement = 2
)

type gmlDocument struct {
	elements
	depth              int
	inGraph, inElement bool
}

func (d *gmlDocument) read(dst []alpa.Event) (Record, error) {
	for {
		ended, err := d.readPair()
		switch {
		case errors.Is(err, io.EOF) && d.depth > 0:
			err = errors.New("the GML ends before its brackets or quotes are closed: copy or export the file again")
		case errors.Is(err, io.EOF) && d.graphs == 0:
			err = errors.New(`the file has no "graph [": export it again, or name its format with --format`)
		}
		if err != nil {
			return Record{Events: dst}, err
		}
		if ended {
			return d.record(dst)
		}
	}
}

// readPair reads a key with its value, or the end of a list, and reports whether that ended a node or an edge.
func (d *gmlDocument) readPair() (ended bool, err error) {
	key, err := d.token()
	if err != nil {
		return false, err
	}
	if key == "]" && d.depth > 0 {
		d.depth--
		ended = d.inElement && d.depth < inGMLElement
		d.inElement = d.inElement && !ended
		return ended, nil
	}
	if strings.IndexByte(`[]"`, key[0]) >= 0 {
		return false, fmt.Errorf("broken GML at %s: expected a key; check the brackets and quotes before it", quote(key))
	}
	line := d.in.number
	value, err := d.token()
	switch {
	case err != nil:
		return false, err
	case value == "]":
		return false, fmt.Errorf("broken GML: the key %s has no value: give it one, and put text in double quotes", quote(key))
	case value == "[":
		return false, d.enter(key, line)
	case d.inElement && d.depth == inGMLElement:
		d.setAttribute(key, value)
	}
	return false, nil
}

func (d *gmlDocument) enter(key string, line int) error {
	switch d.depth++; {
	case d.depth > maxDepth:
		return errDeepDocument
	case d.depth == inGMLGraph:
		if d.inGraph = strings.EqualFold(key, "graph"); d.inGraph {
			d.countGraph()
		}
	case d.inGraph && (strings.EqualFold(key, "node") || strings.EqualFold(key, "edge")):
		if d.depth == inGMLElement {
			d.inElement = true
			d.begin(strings.EqualFold(key, "edge"), line)
		}
	}
	return nil
}

func (d *gmlDocument) setAttribute(key, value string) {
	if value = d.charset.toUTF8(value); value[0] == '"' {
		value = unescapeGML(value[1 : len(value)-1])
	}
	switch c := &d.current; {
	case c.isEdge && strings.EqualFold(key, "source"):
		c.values[sourceField] = strings.TrimSpace(value)
	case c.isEdge && strings.EqualFold(key, "target"):
		c.values[targetField] = strings.TrimSpace(value)
	case !c.isEdge && strings.EqualFold(key, "id"):
		c.id = strings.TrimSpace(value)
	default:
		d.set(key, value)
	}
}

var entity = regexp.MustCompile(`&#?\w+;`)

// unescapeGML leaves "R&D&copy" alone, unlike HTML.
func unescapeGML(text string) string {
	if !strings.Contains(text, "&") || len(text) > 8*alpa.MaxIDBytes {
		return text
	}
	return entity.ReplaceAllStringFunc(text, html.UnescapeString)
}

// token returns a bracket, a word, or a string with its quotes.
func (d *gmlDocument) token() (string, error) {
	for {
		first, err := d.in.nextVisible()
		if err != nil {
			return "", err
		}
		var text string
		switch first {
		case '[', ']':
			return d.in.takeBytes(1), nil
		case '#':
			text, err = d.in.peekUntil(1, func(c byte) bool { return c == '\n' })
		case '"':
			if text, err = d.in.peekUntil(1, func(c byte) bool { return c == '"' }); err == nil {
				return d.in.takeBytes(len(text) + 1), nil
			}
		default:
			text, err = d.in.peekUntil(1, func(c byte) bool { return isSpace(c) || c == '[' || c == ']' || c == '"' })
		}
		if d.in.takeBytes(len(text)); err != nil || first != '#' {
			return text, err
		}
	}
}
