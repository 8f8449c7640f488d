package codec

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"example.com/alpa/alpa"
)

// jsonFormat is an event as an object, or a step as an array of them.
var jsonFormat = format{
	name:     "json",
	marks:    startsLikeJSON,
	forTopic: func(s *settings) (parser, error) { return new(newJSONParser(s)), nil },
	forFile: func(s *settings, _ *sample) (parser, error) {
		return &jsonFileParser{jsonParser: newJSONParser(s)}, nil
	},
}

func startsWithBracket(text string) bool {
	text = skipSpace(text)
	return text != "" && (text[0] == '{' || text[0] == '[')
}

// startsLikeJSON leaves out names such as [deleted].
func startsLikeJSON(text string) bool {
	text = skipSpace(text)
	return startsWithBracket(text) && (text[0] == '{' || len(text) == 1 || !unicode.IsLetter(rune(text[1])))
}

// isTornJSON recognises a line of JSON that has lost its start.
func isTornJSON(line string) bool {
	line = strings.TrimSpace(line)
	return strings.Contains(line, `":`) && !strings.Contains(line, `"":`) && (strings.HasSuffix(line, "}") || strings.HasSuffix(line, "}]"))
}

type jsonParser struct {
	keys      jsonKeys
	scanner   jsonScanner
	settings  *settings
	rows      bool // every object is a table's row
	checked   bool // an edge has been held against --field
	envelopes bool // one of Debezium's has been seen; a topic's events must not depend on that
}

func newJSONParser(s *settings) jsonParser {
	return jsonParser{keys: newJSONKeys(s), settings: s, rows: s.format != nil && s.format.name == debeziumName}
}

func (p *jsonParser) parse(b *batch, text string) error {
	s := &p.scanner
	*s = jsonScanner{text: text}
	switch s.peek() {
	case '{':
		if err := p.object(b); err != nil {
			if errors.Is(err, ErrEmpty) {
				s.end()
				return cmp.Or(s.err, err)
			}
			return err
		}
	case '[':
		for n, more := 1, s.enter(']'); more; n, more = n+1, s.next(']') {
			if err := p.object(b); err != nil && !errors.Is(err, ErrEmpty) {
				return fmt.Errorf("element %d: %w", n, err)
			}
		}
	default:
		// In a dump of a topic, null is the tombstone that follows a delete.
		if rest := skipComments(text); rest == "" || p.envelopes && b.origin == nil && strings.TrimSpace(rest) == "null" {
			return ErrEmpty
		}
		s.fail("an object, or an array of objects")
	}
	s.end()
	return s.err
}

func (p *jsonParser) object(b *batch) error {
	s := &p.scanner
	if s.peek() != '{' {
		s.fail(`an object such as {"source":"a","target":"b"}`)
		return s.err
	}
	start := s.at
	var values jsonFields
	if p.keys.collect(s, &values); s.err != nil {
		return s.err
	}
	var err error
	isChange := s.marked || p.rows || b.origin.isRow()
	if isChange {
		s.marked = false
		isChange, err = p.addChange(b, jsonValue{jsonOther, s.text[start:s.at]})
	}
	if !isChange {
		if err = values.addTo(b); !p.checked && err == nil && values[targetField].kind != jsonAbsent {
			p.noteAbsent(&values)
		}
	}
	if err != nil && !errors.Is(err, ErrEmpty) {
		s.at = start // so that a file's message names the object's first line
	}
	return err
}

// noteAbsent speaks up for a misspelt --field, since these fields have defaults and so cause no error.
func (p *jsonParser) noteAbsent(values *jsonFields) {
	p.checked = true
	for _, f := range [...]field{weightField, timeField, idField, opField, graphField} {
		if name := p.settings.names[f]; name != "" && name != "-" && values[f].kind == jsonAbsent {
			p.settings.notes.add("--field "+fieldNames[f], "the first edge has no "+quote(name)+", so the default holds; check the path, unless only some records have it")
		}
	}
}

// jsonFields holds one object's values. Only those that its op uses are checked.
type jsonFields [numFields]jsonValue

func (v *jsonFields) addTo(b *batch) error {
	if more := v[moreField]; more.kind == jsonOther && more.text == "true" {
		b.More = true
		if *v == (jsonFields{moreField: more}) {
			return nil
		}
	}
	if v[opField].kind == jsonAbsent {
		return v.addAs(alpa.AddEdge, b)
	}
	name, err := b.renaming.op(v[opField].unquoted())
	if err != nil {
		return err
	}
	op, err := parseOp(name)
	if err != nil {
		return err
	}
	return v.addAs(op, b)
}

func (v *jsonFields) addAs(op alpa.Op, b *batch) (err error) {
	e := alpa.Event{Op: op}
	if t := v[timeField]; t.kind != jsonAbsent {
		if e.Time, err = b.dates.parseEventTime(t.unquoted()); err != nil {
			return err
		}
	}
	e.Graph = v[graphField].id(graphField, &err)
	switch e.Op {
	case alpa.AddEdge, alpa.RemoveEdge:
		e.Source = v[sourceField].id(sourceField, &err)
		e.Target = v[targetField].id(targetField, &err)
		e.ID = v[idField].id(idField, &err)
		if e.Op == alpa.AddEdge && err == nil {
			e.Weight, err = v.weight()
		}
	case alpa.AddNode, alpa.RemoveNode:
		e.Source = v[nodeField].id(nodeField, &err)
	case alpa.Tick:
	}
	if err != nil {
		return err
	}
	if e.Op == alpa.AddEdge && (e.Source == "" || e.Target == "") {
		return errMissingEnd
	}
	if err = b.add(&e); err != nil || e.Op != alpa.AddNode || v[neighborsField].kind == jsonAbsent {
		return err
	}
	return v.addNeighbors(b, e)
}

var errMissingEnd = errors.New(`an edge needs both a source and a target: give "source" and "target", or name their keys with --field`)

func (v *jsonFields) weight() (float64, error) {
	if v[weightField].kind == jsonAbsent {
		return 1, nil
	}
	return parseWeight(v[weightField].unquoted())
}

func (v *jsonFields) addNeighbors(b *batch, e alpa.Event) (err error) {
	list := v[neighborsField]
	if list.kind != jsonOther || list.text[0] != '[' {
		return fmt.Errorf(`neighbors %s is not an array: write it like ["ann","bob"]`, quote(list.text))
	}
	e.Op = alpa.AddEdge
	e.Weight, err = v.weight()
	s := jsonScanner{text: list.text}
	for more := s.enter(']'); more && err == nil; more = s.next(']') {
		if e.Target = s.value().id(neighborsField, &err); err == nil {
			err = b.add(&e)
		}
	}
	return err
}

// id returns a string or an integer's digits. For anything else it sets *err.
func (v jsonValue) id(f field, err *error) string {
	if v.kind == jsonFloat || v.kind == jsonOther {
		*err = badID(f, v.text)
	}
	return v.unquoted()
}

func badID(f field, text string) error {
	return fmt.Errorf("%s has %s, which is no id: give a string or an integer", fieldNames[f], quote(text))
}
