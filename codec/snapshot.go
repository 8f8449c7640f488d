package codec

import (
	"errors"
	"io"
	"slices"
	"time"

	"example.com/alpa/alpa"
)

var errRemovalInSnapshot = errors.New("a snapshot lists what exists and cannot remove: leave the line out, or read the file as a stream, without a folder or --snapshots")

// snapshots turns a series of whole graphs into their differences.
type snapshots struct {
	sum           bool
	names         nodeNames
	last, current snapshot
	events        []alpa.Event
}

// snapshot is one whole graph, in the order of its file.
type snapshot struct {
	nodes  []uint32
	states []nodeState // by node
	edges  []snapshotEdge
	index  pairIndex
	byID   map[pairedID]float64 // the weights of the edges that have an id
	time   time.Time            // the latest
}

type nodeState uint8

const (
	missing nodeState = iota
	alone
	linked
)

// nodePair is two nodes, the lower in the upper half.
type nodePair uint64

type pairedID struct {
	pair nodePair
	id   string
}

// snapshotEdge is all the edges between two nodes. Ids are not passed on,
// since exports number their rows anew in each file.
type snapshotEdge struct {
	source, target uint32
	plain, withIDs float64
}

func pairOf(a, b uint32) nodePair { return nodePair(min(a, b))<<32 | nodePair(max(a, b)) }

func (e *snapshotEdge) pair() nodePair { return pairOf(e.source, e.target) }

func (e *snapshotEdge) weight() float64 { return min(max(e.plain+e.withIDs, 0), alpa.MaxWeight) }

// load reads f up to its end or its next error, and can be called again to go on.
func (s *snapshots) load(f *file) error {
	if s.current.byID == nil {
		s.current.byID = map[pairedID]float64{}
	}
	for {
		r, err := f.read(s.events[:0])
		if err != nil {
			if errors.Is(err, io.EOF) && len(s.current.nodes) == 0 {
				f.settings.notes.add(f.name, "the snapshot is empty, so every node is removed")
			}
			return err
		}
		s.events = r.Events
		for i := range r.Events {
			if op := r.Events[i].Op; op == alpa.RemoveEdge || op == alpa.RemoveNode {
				return f.reject(errRemovalInSnapshot)
			}
		}
		for i := range r.Events {
			s.add(&r.Events[i])
		}
	}
}

func (s *snapshots) add(e *alpa.Event) {
	g := &s.current
	if !e.Time.IsZero() && e.Time.After(g.time) {
		g.time = e.Time
	}
	if e.Op == alpa.Tick {
		return
	}
	source := s.names.number(e.Graph, e.Source)
	if e.Op == alpa.AddNode || e.Source == e.Target {
		g.mark(source, alone)
		return
	}
	target := s.names.number(e.Graph, e.Target)
	pair := pairOf(source, target)
	i := g.index.enter(pair, g.edges)
	if i == len(g.edges) {
		g.edges = append(doubled(g.edges), snapshotEdge{source: source, target: target})
		g.mark(source, linked)
		g.mark(target, linked)
	}
	switch edge := &g.edges[i]; {
	case s.sum:
		edge.plain += e.Weight
	case e.ID == "":
		edge.plain = e.Weight
	default:
		key := pairedID{pair, e.ID}
		edge.withIDs += e.Weight - g.byID[key]
		g.byID[key] = e.Weight
	}
}

func (g *snapshot) mark(node uint32, state nodeState) {
	if lacking := int(node) + 1 - len(g.states); lacking > 0 {
		g.states = append(g.states, make([]nodeState, lacking)...)
	}
	if g.states[node] == missing {
		g.nodes = append(g.nodes, node)
	}
	g.states[node] = max(g.states[node], state)
}

func (g *snapshot) has(node uint32) bool {
	return int(node) < len(g.states) && g.states[node] != missing
}

// appendDifference ends the current snapshot. Additions come first, so that a
// community does not fall apart between losing old edges and gaining new ones.
func (s *snapshots) appendDifference(dst []alpa.Event) []alpa.Event {
	last, current, names := &s.last, &s.current, s.names.list
	nodeEvent := func(op alpa.Op, node uint32) alpa.Event {
		return alpa.Event{Op: op, Graph: names[node].graph, Source: names[node].name, Time: current.time}
	}
	edgeEvent := func(op alpa.Op, edge snapshotEdge, weight float64) alpa.Event {
		e := nodeEvent(op, edge.source)
		e.Target, e.Weight = names[edge.target].name, weight
		return e
	}
	dst = slices.Grow(dst, max(0, len(current.edges)-len(last.edges)))
	for _, node := range current.nodes {
		if current.states[node] == alone && !last.has(node) {
			dst = append(dst, nodeEvent(alpa.AddNode, node))
		}
	}
	kept := make([]bool, len(last.edges))
	for _, edge := range current.edges {
		if i, known := last.index.find(edge.pair(), last.edges); known {
			if kept[i] = true; last.edges[i].weight() == edge.weight() {
				continue
			}
			// Adding alone would sum the two weights under --repeats sum.
			dst = append(dst, edgeEvent(alpa.RemoveEdge, edge, 0))
		}
		dst = append(dst, edgeEvent(alpa.AddEdge, edge, edge.weight()))
	}
	for i, edge := range last.edges {
		if !kept[i] && current.has(edge.source) && current.has(edge.target) {
			dst = append(dst, edgeEvent(alpa.RemoveEdge, edge, 0))
		}
	}
	for _, node := range last.nodes {
		if !current.has(node) {
			dst = append(dst, nodeEvent(alpa.RemoveNode, node))
		}
	}
	last.reset()
	s.last, s.current = s.current, s.last
	return dst
}

func (g *snapshot) reset() {
	for _, node := range g.nodes {
		g.states[node] = missing
	}
	clear(g.index.slots)
	clear(g.byID)
	g.nodes, g.edges, g.time = g.nodes[:0], g.edges[:0], time.Time{}
}
