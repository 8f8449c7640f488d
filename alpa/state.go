package alpa

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// docs/storage.md describes the bytes.
const (
	stateMagic   = "ALPA"
	stateVersion = 1
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// ErrDamaged is wrapped by the error of [Load] for bytes that are not a whole saved state.
var ErrDamaged = errors.New("the saved state is damaged")

// MarshalBinary returns the engine's whole state, open steps included, with a
// version and a checksum. The error is always nil.
func (e *Engine) MarshalBinary() ([]byte, error) {
	// A buffer that has to grow is copied, so its size goes by the last state's.
	usual := float64(256 + 48*e.stats.Nodes + 6*e.stats.Edges)
	w := &wire{data: make([]byte, 0, int(cmp.Or(e.savedShare, 1)*1.05*usual))}
	e.save(w)
	e.savedShare = min(float64(len(w.data))/usual, 16)
	return binary.BigEndian.AppendUint32(w.data, crc32.Checksum(w.data, castagnoli)), nil
}

// save writes all but the checksum.
func (e *Engine) save(w *wire) {
	w.data = binary.BigEndian.AppendUint16(append(w.data, stateMagic...), stateVersion)
	e.options.transfer(w)
	e.transfer(w)
}

// Load returns an engine that goes on exactly as the saved one would have.
func Load(data []byte) (*Engine, error) {
	const header, trailer = len(stateMagic) + 2, 4
	if len(data) < header+trailer || string(data[:len(stateMagic)]) != stateMagic {
		return nil, fmt.Errorf("%w: it does not begin with %q", ErrDamaged, stateMagic)
	}
	body := data[:len(data)-trailer]
	if crc32.Checksum(body, castagnoli) != binary.BigEndian.Uint32(data[len(body):]) {
		return nil, fmt.Errorf("%w: its checksum differs", ErrDamaged)
	}
	if version := binary.BigEndian.Uint16(data[len(stateMagic):]); version != stateVersion {
		return nil, fmt.Errorf("the saved state has format version %d and this release reads %d: use a newer release", version, stateVersion)
	}
	w := &wire{data: body[header:], loading: true}
	var options Options
	options.transfer(w)
	e, err := New(options)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	e.transfer(w)
	if w.check(len(w.data) == 0); w.failed {
		return nil, fmt.Errorf("%w: its contents do not fit together", ErrDamaged)
	}
	return e, nil
}

func (o *Options) transfer(w *wire) {
	w.text((*string)(&o.Method))
	w.float(&o.Resolution)
	number(w, &o.MinSize)
	number(w, &o.Seed)
	number(w, &o.Window)
	number(w, &o.TTL)
	w.flags(&o.SumRepeats)
}

func (e *Engine) transfer(w *wire) {
	number(w, &e.stats.Absent)
	number(w, &e.stats.Late)
	for i := range w.length(len(e.graphs)) {
		if !w.loading {
			e.graphs[i].transfer(w)
			continue
		}
		g := newGraph(&e.shared, "")
		if g.transfer(w); w.failed {
			return
		}
		g.derive(w)
		e.adopt(g)
	}
}

// transfer saves or loads all that steers the graph and cannot be derived.
func (g *graph) transfer(w *wire) {
	w.text(&g.name)
	for _, field := range []*int64{&g.step, &g.events, &g.lastID, &g.seq} {
		number(w, field)
	}
	for _, field := range []*instant{&g.clock, &g.stepTime, &g.windowEnd} {
		number(w, field)
	}
	w.flags(&g.open, &g.staged, &g.ticked)
	w.float(&g.scale)
	number(w, &g.random)

	table(w, &g.nodes)
	table(w, &g.communities)
	table(w, &g.lives)
	nodes, labels := len(g.nodes), len(g.communities)
	if w.loading {
		g.names, g.standings = make([]string, nodes), make([]standing, nodes)
		for u := range g.nodes {
			g.loadNode(w, u)
		}
	} else {
		g.saveNodes(w)
	}
	for label := range g.communities {
		c := &g.communities[label]
		w.indexes(&c.members, nodes)
		number(w, &c.damage)
		w.flags(&c.due, &c.rooted, &c.broken)
	}
	for slot := range g.lives {
		g.transferLife(w, &g.lives[slot])
	}
	for _, list := range []*[]int32{&g.freeNodes, &g.active, &g.orphans, &g.moved} {
		w.indexes(list, nodes)
	}
	w.indexes(&g.freeLabels, labels)
	w.indexes(&g.due, labels)
	w.indexes(&g.freeLives, len(g.lives))
	g.ledger.transfer(w, nodes)
	g.doubt.transfer(w, int(g.ledger.strands.length))
}

func (g *graph) loadNode(w *wire, u int) {
	n, s := &g.nodes[u], &g.standings[u]
	w.text(&g.names[u])
	w.flags(&n.active, &n.declared, &s.published, &s.moved)
	for _, field := range [...]*int64{&n.slack, &n.rank, &s.origin, &s.joined, &s.appeared} {
		number(w, field)
	}
	w.index(&n.parent, lost, len(g.nodes))
	w.index(&s.life, 0, len(g.lives))
	var into *block
	if g.isCarved() {
		into = &g.blocks.swept // they come in the sweep's order
	}
	n.arcs = w.loadArcs(into, len(g.nodes))
}

func (g *graph) transferLife(w *wire, l *life) {
	if number(w, &l.id); l.id == 0 {
		return
	}
	w.index(&l.label, 0, len(g.communities))
	number(w, &l.size)
	number(w, &l.eventSize)
	for _, field := range [...]*int64{&l.eventStep, &l.hubsAt, &l.hubsStep} {
		number(w, field)
	}
	w.indexes(&l.left, len(g.nodes))
	w.indexes(&l.hubs, len(g.nodes))
}

// derive rebuilds what is not saved.
func (g *graph) derive(w *wire) {
	g.seats = make([]seat, len(g.nodes))
	arcs := 0
	for u, name := range g.names {
		g.seats[u].label = none
		arcs += len(g.nodes[u].arcs)
		if name != "" {
			g.index.add(int32(u), name)
		}
	}
	g.countEdges(arcs / 2)
	for label := range g.communities {
		for position, u := range g.communities[label].members {
			w.check(g.seats[u].label == none)
			g.seats[u] = seat{int32(label), int32(position)}
			g.countNodes(1)
		}
	}
	if w.check(len(g.lives) > 0); w.failed {
		return
	}
	g.recount()

	g.lifeOf, g.living = make([]int32, len(g.communities)), map[int64]int32{}
	for slot := range g.lives {
		if l := &g.lives[slot]; l.id != 0 {
			g.lifeOf[l.label], g.living[l.id] = int32(slot), int32(slot)
			g.stats.Communities++
		}
	}
	g.ledger.derive(w)
}
