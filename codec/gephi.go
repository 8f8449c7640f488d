package codec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

// gephiFormat is the events of Gephi's Graph Streaming plugin, such as
// {"ae":{"AB":{"source":"A","target":"B"}}}. Some of them depend on earlier
// ones, so the values of a topic cannot be read one by one.
var gephiFormat = format{
	name:       "gephi",
	listsNodes: true,
	forTopic:   onlyInFiles,
	forFile: func(s *settings, top *sample) (parser, error) {
		top.note("read as Gephi's streaming events")
		return &gephiParser{settings: s, nodes: map[string]*gephiNode{}, ends: map[string][2]*gephiNode{}}, nil
	},
}

var gephiOpening = regexp.MustCompile(`^\s*\{\s*("(t|id)"\s*:[^,{]*,\s*)*"[acd][ne]"\s*:\s*\{\s*"[^"]*"\s*:\s*(\{|"ALL")`)

func startsLikeGephi(lines []string) bool { return gephiOpening.MatchString(firstLines(lines)) }

type gephiParser struct {
	jsonFileParser // for values that are indented over several lines
	settings       *settings
	added          []alpa.Event             // of the current record, as the file names them
	nodes          map[string]*gephiNode    // for the event that deletes them all
	ends           map[string][2]*gephiNode // by edge id, for a change of weight
}

type gephiNode struct {
	name    string
	deleted bool // with its edges, whose ids stay in ends
}

func (p *gephiParser) parse(b *batch, text string) error {
	if start := skipSpace(text); isFiller(start) || strings.HasPrefix(start, "//") {
		return ErrEmpty
	}
	s := &p.scanner
	p.added = p.added[:0]
	*s = jsonScanner{text: text}
	var stamp jsonValue
	var kinds [][2]string // each with its object, to be read once the time is known
	eachMember(s, func(key string) {
		if value := s.value(); key == "t" {
			stamp = value
		} else if slices.Contains([]string{"an", "cn", "dn", "ae", "ce", "de"}, key) && len(kinds) <= maxColumns {
			kinds = append(kinds, [2]string{key, value.text})
		}
	})
	if s.peek(); s.at < len(text) && !strings.HasPrefix(text[s.at:], "//") {
		s.fail("the end of the event")
	}
	if s.err != nil {
		return s.err
	}
	if s.at = 0; len(kinds) == 0 || len(kinds) > maxColumns {
		return errors.New(`the object is not one of Gephi's events: give it a key "an", "cn", "dn", "ae", "ce" or "de"`)
	}
	var err error
	if stamp.kind != jsonAbsent {
		b.stamp, err = b.dates.parseEventTime(stamp.unquoted())
	}
	for _, kind := range kinds {
		items := &jsonScanner{text: kind[1]}
		eachMember(items, func(id string) {
			if attributes := items.value(); err == nil {
				err = p.addItem(b, kind[0], id, attributes)
			}
		})
		err = cmp.Or(err, items.err)
	}
	if err != nil || b.dryRun {
		return err
	}
	if b.count == 0 {
		return ErrEmpty // only labels, colours and the like have changed
	}
	p.remember()
	return nil
}

// eachMember calls read for each key of the object at hand; read consumes the value.
func eachMember(s *jsonScanner, read func(key string)) {
	if s.peek() != '{' {
		s.fail("an object")
		return
	}
	for more := s.enter('}'); more; more = s.next('}') {
		if key := s.key(); s.err == nil {
			read(key)
		}
	}
}

func (p *gephiParser) addItem(b *batch, kind, id string, attributes jsonValue) error {
	if id == "filter" && attributes.kind != jsonOther {
		return p.addFiltered(b, kind, attributes.unquoted())
	}
	switch kind {
	case "an":
		return p.add(b, alpa.Event{Op: alpa.AddNode, Source: id})
	case "dn":
		return p.add(b, alpa.Event{Op: alpa.RemoveNode, Source: id})
	case "de":
		return p.add(b, alpa.Event{Op: alpa.RemoveEdge, ID: id})
	case "ae", "ce":
		return p.addEdge(b, id, attributes, kind == "ce")
	}
	return nil
}

func (p *gephiParser) addEdge(b *batch, id string, attributes jsonValue, isChange bool) (err error) {
	e, weighted := alpa.Event{ID: id, Weight: 1}, false
	s := &jsonScanner{text: attributes.text}
	eachMember(s, func(key string) {
		switch value := s.value(); {
		case value.kind == jsonAbsent || err != nil:
		case key == "source":
			e.Source = value.id(sourceField, &err)
		case key == "target":
			e.Target = value.id(targetField, &err)
		case strings.EqualFold(key, cmp.Or(p.settings.names[weightField], "weight")):
			weighted = true
			e.Weight, err = parseWeight(value.unquoted())
		}
	})
	if err = cmp.Or(err, s.err); err != nil || isChange && !weighted {
		return err
	}
	if isChange {
		ends, known := p.ends[id]
		if !known || ends[0].deleted || ends[1].deleted {
			return fmt.Errorf(`edge %s is not there to be changed: add it with "ae" on an earlier line`, quote(id))
		}
		e.Source, e.Target = ends[0].name, ends[1].name
		// Adding alone would sum the two weights under --repeats sum.
		if err := p.add(b, alpa.Event{Op: alpa.RemoveEdge, ID: id}); err != nil {
			return err
		}
	}
	return p.add(b, e)
}

func (p *gephiParser) addFiltered(b *batch, kind, filter string) (err error) {
	switch {
	case kind == "cn":
	case filter != "ALL" || kind != "dn" && kind != "de":
		return fmt.Errorf(`the filter %s is not read in %q: name each node or edge`, quote(filter), kind)
	case kind == "dn":
		for _, node := range slices.Sorted(maps.Keys(p.nodes)) {
			err = cmp.Or(err, p.add(b, alpa.Event{Op: alpa.RemoveNode, Source: node}))
		}
	default:
		for _, id := range slices.Sorted(maps.Keys(p.ends)) {
			err = cmp.Or(err, p.add(b, alpa.Event{Op: alpa.RemoveEdge, ID: id}))
		}
	}
	return err
}

func (p *gephiParser) add(b *batch, e alpa.Event) error {
	if !b.dryRun {
		p.added = append(p.added, e)
	}
	return b.add(&e)
}

func (p *gephiParser) remember() {
	for _, e := range p.added {
		switch e.Op {
		case alpa.AddEdge:
			p.ends[strings.Clone(e.ID)] = [2]*gephiNode{p.node(e.Source), p.node(e.Target)}
		case alpa.RemoveEdge:
			delete(p.ends, e.ID)
		case alpa.AddNode:
			p.node(e.Source)
		case alpa.RemoveNode:
			p.node(e.Source).deleted = true
			delete(p.nodes, e.Source)
		case alpa.Tick:
		}
	}
	// An emptied map keeps its size, and would slow every later filter.
	if len(p.nodes) == 0 {
		p.nodes = map[string]*gephiNode{}
	}
	if len(p.nodes) == 0 || len(p.ends) == 0 {
		p.ends = map[string][2]*gephiNode{}
	}
}

func (p *gephiParser) node(name string) *gephiNode {
	n := p.nodes[name]
	if n == nil {
		n = &gephiNode{name: strings.Clone(name)}
		p.nodes[n.name] = n
	}
	return n
}
