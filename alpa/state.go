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
	data := e.save(nil)
	return binary.BigEndian.AppendUint32(data, crc32.Checksum(data, castagnoli)), nil
}

// save returns the state without its checksum, or with frozen what follows the pieces that it gives to that.
func (e *Engine) save(frozen *Frozen) []byte {
	// A buffer that has to grow is copied, so its size goes by the last state's.
	usual, share := 256+48*e.stats.Nodes+6*e.stats.Edges, &e.savedShare
	if frozen != nil {
		usual, share = 256+48*e.stats.Nodes, &e.frozenShare
	}
	w := &wire{data: make([]byte, 0, int(cmp.Or(*share, 1)*1.05*float64(usual))), frozen: frozen}
	w.data = binary.BigEndian.AppendUint16(append(w.data, stateMagic...), stateVersion)
	e.options.transfer(w)
	e.transfer(w)
	*share = min(float64(len(w.data))/float64(usual), 64)
	return w.data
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
	g.doubt.transfer(w, len(g.ledger.strands))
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

func (l *ledger) transfer(w *wire, nodes int) {
	number(w, &l.serial)
	table(w, &l.strands)
	for s := range l.strands {
		l.transferStrand(w, int32(s), nodes)
	}
	w.indexes(&l.free, len(l.strands))
	transferExpiries(w, (*[]expiry)(&l.expiries), len(l.strands))
}

func transferExpiries(w *wire, list *[]expiry, strands int) {
	table(w, list)
	for i := range *list {
		e := &(*list)[i]
		number(w, &e.at)
		number(w, &e.serial)
		w.float(&e.weight)
		w.index(&e.strand, 0, strands)
	}
}

// transferStrand also carries the weight of a bundle, after its first strand.
func (l *ledger) transferStrand(w *wire, s int32, nodes int) {
	st := &l.strands[s]
	if number(w, &st.serial); st.serial == 0 {
		return
	}
	w.index(&st.ends.low, 0, nodes)
	w.index(&st.ends.high, 0, nodes)
	w.index(&st.previous, none, len(l.strands))
	w.index(&st.next, none, len(l.strands))
	id := l.idOf(s)
	if w.text(&id); w.loading {
		l.setID(s, id)
	}
	w.float(&st.weight.high)
	w.float(&st.weight.low)
	number(w, &st.parts)
	number(w, &st.expires)
	if st.previous != none {
		return
	}
	weight := st.weight
	if !st.isAlone() {
		weight = l.bundles[st.ends].weight
	}
	w.float(&weight.high)
	if w.float(&weight.low); w.loading && !st.isAlone() {
		l.setBundle(st.ends, bundle{first: s, plain: none, weight: weight})
	}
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

func (l *ledger) derive(w *wire) {
	for s := range l.strands {
		st := &l.strands[s]
		if l.parts += st.parts; st.serial == 0 {
			continue
		}
		if st.previous == none {
			w.check(!l.has(st.ends))
			l.firsts.set(int32(s), l.strands)
		}
		if st.isAlone() {
			continue
		}
		b, found := l.bundles[st.ends]
		if w.check(found); found && l.idOf(int32(s)) == "" {
			b.plain = int32(s)
			l.bundles[st.ends] = b
		}
	}
}
