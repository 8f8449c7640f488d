package codec

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

// graphMLFormat takes any XML, and refuses what turns out not to be GraphML.
var graphMLFormat = format{
	name:       "graphml",
	opening:    regexp.MustCompile(`^<([?!]|[\w:]+(>\s*(<|$)|\s+[\w:]+\s*=|\s*$))`),
	listsNodes: true,
	forTopic:   onlyInFiles,
	forDocument: func(f *file) document {
		return &graphMLDocument{elements: newElements(f, "GraphML"), xml: newXMLReader(f), keys: map[string]graphMLKey{}}
	},
}

type graphMLDocument struct {
	elements
	xml      *xmlReader
	keys     map[string]graphMLKey // by id
	defaults []graphMLKey          // of the keys that give a field
	lastKey  graphMLKey
	pending  bool // the current element has not been returned
	rooted   bool
}

// graphMLKey declares an attribute.
type graphMLKey struct{ name, domain, fallback string }

func (d *graphMLDocument) read(dst []alpa.Event) (Record, error) {
	for {
		token, err := d.xml.token()
		if errors.Is(err, io.EOF) && !d.rooted {
			err = errors.New("the file has no <graphml>: export it again, or name its format with --format")
		}
		ended := false
		switch t := token.(type) {
		case xml.StartElement:
			// A node or an edge may hold a graph, which follows its own data.
			if ended = t.Name.Local == "graph" && d.pending; !ended {
				err = d.start(t)
			}
		case xml.EndElement:
			ended = d.pending && (t.Name.Local == "node" || t.Name.Local == "edge")
		}
		if err != nil {
			return Record{Events: dst}, err
		}
		if ended {
			d.pending = false
			return d.record(dst)
		}
	}
}

func (d *graphMLDocument) start(tag xml.StartElement) error {
	name := tag.Name.Local
	if !d.rooted && name != "graphml" {
		return fmt.Errorf("the file is XML that starts with %s, not GraphML: export it as GraphML, or its edges as CSV", quote(name))
	}
	switch name {
	case "graphml":
		d.rooted = true
	case "graph":
		d.countGraph()
	case "key":
		return d.declareKey(tag)
	case "default":
		return d.readDefault()
	case "node", "edge":
		return d.beginElement(tag)
	case "data":
		text, err := d.xml.text()
		if id := attribute(tag, "key"); d.pending {
			d.set(cmp.Or(d.keys[id].name, id), text)
		}
		return err
	case "hyperedge":
		d.line, d.text = d.in.number, "GraphML hyperedge"
		_, err := d.xml.text()
		return cmp.Or(err, d.reject(errors.New("a hyperedge has no source and target: write an edge for each pair of its nodes")))
	default:
		_, err := d.xml.text() // ports, descriptions and other tools' extensions
		return err
	}
	return nil
}

func (d *graphMLDocument) declareKey(tag xml.StartElement) error {
	id := attribute(tag, "id")
	d.lastKey = graphMLKey{name: cmp.Or(attribute(tag, "attr.name"), id), domain: attribute(tag, "for")}
	if attribute(tag, "yfiles.type") == "nodegraphics" {
		d.lastKey.name = "label" // the only text in yEd's drawing of a node
	}
	if len(d.keys) == maxColumns || len(id)+len(d.lastKey.name) > 2*alpa.MaxIDBytes {
		return fmt.Errorf("the file is over the limit of %d keys with names of %d bytes: leave out those that are not needed", maxColumns, alpa.MaxIDBytes)
	}
	d.keys[id] = d.lastKey
	return nil
}

// readDefault keeps one default for each attribute that is read from edges.
func (d *graphMLDocument) readDefault() (err error) {
	key := d.lastKey
	if key.fallback, err = d.xml.text(); key.domain != "edge" && key.domain != "all" && key.domain != "" {
		return err
	}
	isKey := func(name string) bool { return strings.EqualFold(name, key.name) }
	if slices.ContainsFunc(slices.Concat(d.sources[weightField], d.sources[timeField]), isKey) {
		d.defaults = append(slices.DeleteFunc(d.defaults, func(k graphMLKey) bool { return isKey(k.name) }), key)
	}
	return err
}

func (d *graphMLDocument) beginElement(tag xml.StartElement) error {
	if d.pending {
		return fmt.Errorf("a <%s> stands inside a node or an edge: close that first, or put a <graph> between them", tag.Name.Local)
	}
	d.pending = true
	if d.begin(tag.Name.Local == "edge", d.in.number); !d.current.isEdge {
		d.current.id = attribute(tag, "id")
		return nil
	}
	d.current.values[sourceField], d.current.values[targetField] = attribute(tag, "source"), attribute(tag, "target")
	for _, key := range d.defaults {
		d.set(key.name, key.fallback)
	}
	for _, a := range tag.Attr {
		d.set(a.Name.Local, a.Value)
	}
	return nil
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}
