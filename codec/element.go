package codec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

// element is a node or an edge of GML or GraphML, with the attributes that matter.
type element struct {
	isEdge bool
	line   int
	id     string            // of a node
	values [numFields]string // a node has only nodeField, its name
	trust  [numFields]int    // of the attribute that gave each value
}

// elements turns the nodes and edges of a document into records.
type elements struct {
	*file
	format  string
	names   nodeLabels
	graphs  int
	current element
	sources [numFields][]string // the attributes that give each field, the most trusted last
}

func newElements(f *file, format string) elements {
	e := elements{file: f, format: format}
	// A "date" is often free text, and ids are often reused, so those count only if --field names them.
	e.sources[weightField], e.sources[timeField] = []string{"value", "weight"}, []string{"time", "timestamp"}
	for _, f := range []field{nodeField, weightField, timeField, idField} {
		if name := e.settings.names[f]; name != "" {
			e.sources[f] = []string{name}
		}
	}
	e.names.byLabel = e.sources[nodeField] != nil && !strings.EqualFold(e.settings.names[nodeField], "id")
	e.note("read as " + format)
	return e
}

func (e *elements) begin(isEdge bool, line int) { e.current = element{isEdge: isEdge, line: line} }

// set offers an attribute to the current element.
func (e *elements) set(name, value string) {
	c := &e.current
	if value = strings.TrimSpace(value); value == "" {
		return
	}
	isName := func(source string) bool { return strings.EqualFold(source, name) }
	if !c.isEdge {
		if slices.ContainsFunc(e.sources[nodeField], isName) {
			c.values[nodeField] = value
		} else if e.sources[nodeField] == nil && (isName("label") || isName("name")) && value != c.id {
			e.note(labelHint(name))
		}
		return
	}
	for _, f := range [...]field{weightField, timeField, idField} {
		trust := slices.IndexFunc(e.sources[f], isName) + 1
		if trust == 0 || trust < c.trust[f] {
			continue
		}
		// igraph writes NaN for no value, and "value" may be any property.
		if f == weightField && (strings.EqualFold(value, "nan") || e.settings.names[f] == "" && isName("value") && !isNumber(value)) {
			continue
		}
		if c.values[f], c.trust[f] = value, trust; e.settings.names[f] == "" {
			e.note("the " + fieldNames[f] + " of an edge is its " + quote(name) + "; --field overrides it")
		}
	}
}

func labelHint(attribute string) string {
	return "nodes are named by their ids; to name them by their " + attribute + "s, add --field node=" + attribute
}

// record ends the current element.
func (e *elements) record(dst []alpa.Event) (Record, error) {
	c := &e.current
	if !c.isEdge && c.id != "" {
		if err := e.names.declare(c.id, c.values[nodeField]); err != nil {
			return Record{Events: dst}, err
		}
	}
	r, err := e.batch.fill(e, dst, "", noStamp)
	if err == nil {
		return r, nil
	}
	e.line, e.text = c.line, fmt.Sprintf("%s node %q", e.format, c.id)
	if c.isEdge {
		e.text = fmt.Sprintf("%s edge from %q to %q", e.format, c.values[sourceField], c.values[targetField])
	}
	return r, e.reject(err)
}

func (e *elements) parse(b *batch, _ string) (err error) {
	c := &e.current
	if !c.isEdge {
		if c.id == "" {
			return errors.New("the node has no id: give it one")
		}
		return b.add(&alpa.Event{Op: alpa.AddNode, Source: e.names.name(c.id, &err)})
	}
	v := &c.values
	if v[sourceField] == "" || v[targetField] == "" {
		return errors.New("an edge needs both a source and a target: give it both")
	}
	for _, f := range [...]field{weightField, timeField, idField} {
		if name := e.settings.names[f]; name != "" && v[f] == "" {
			e.note("not every edge has the attribute " + quote(name) + ": check --field " + fieldNames[f])
		}
	}
	event := alpa.Event{Source: e.names.name(v[sourceField], &err), Target: e.names.name(v[targetField], &err), ID: v[idField], Weight: 1}
	var errWeight, errTime error
	if v[weightField] != "" {
		event.Weight, errWeight = decimalMark(0).parse(v[weightField])
	}
	if v[timeField] != "" {
		event.Time, errTime = b.dates.parseEventTime(v[timeField])
	}
	if err := cmp.Or(err, errWeight, errTime); err != nil {
		return err
	}
	return b.add(&event)
}

func (e *elements) countGraph() {
	if e.graphs++; e.graphs > 1 {
		e.note("the file has several graphs, which are read as one; to keep them apart, give each a file")
	}
}
