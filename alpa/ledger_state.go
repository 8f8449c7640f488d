package alpa

import "maps"

// leastFrozen is the size from which a ledger is worth freezing.
const leastFrozen = 16 * pageEntries

func (l *ledger) transfer(w *wire, nodes int) {
	frozen, bundles := w.frozen, l.bundles
	if frozen == nil || l.strands.length+l.expiries.length < leastFrozen {
		frozen = nil
	} else {
		bundles = maps.Clone(bundles)
	}
	l.strands.hold(frozen)
	l.ids.hold(frozen)
	l.expiries.hold(frozen)

	number(w, &l.serial)
	l.strands.sizeUp(w)
	strands := int(l.strands.length)
	for page := range l.strands.pages {
		entries, ids := l.strands.entriesOf(page), l.ids.entriesOf(page)
		if w.loading {
			l.loadStrands(w, int32(page*pageEntries), entries, nodes)
		} else {
			frozen.postpone(w, func(w *wire) { saveStrands(w, entries, ids, bundles) })
		}
	}
	w.indexes(&l.free, strands)
	l.expiries.sizeUp(w)
	for page := range l.expiries.pages {
		entries := l.expiries.entriesOf(page)
		frozen.postpone(w, func(w *wire) { transferExpiries(w, entries, strands) })
	}
}

func transferExpiries(w *wire, list []expiry, strands int) {
	for i, e := range list {
		number(w, &e.at)
		number(w, &e.serial)
		w.float(&e.weight)
		if w.index(&e.strand, 0, strands); w.loading {
			list[i] = e
		}
	}
}

// savedStrand is a strand with what the ledger keeps elsewhere.
type savedStrand struct {
	strand
	id         string
	pairWeight longSum // only with a pair's first strand
}

func (s *savedStrand) transfer(w *wire, nodes, strands int) {
	if number(w, &s.serial); s.serial == 0 {
		return
	}
	w.index(&s.ends.low, 0, nodes)
	w.index(&s.ends.high, 0, nodes)
	w.index(&s.previous, none, strands)
	w.index(&s.next, none, strands)
	w.text(&s.id)
	w.float(&s.weight.high)
	w.float(&s.weight.low)
	number(w, &s.parts)
	number(w, &s.expires)
	if s.previous == none {
		w.float(&s.pairWeight.high)
		w.float(&s.pairWeight.low)
	}
}

func saveStrands(w *wire, strands []strand, ids []string, bundles map[pair]bundle) {
	for i := range strands {
		s := savedStrand{strand: strands[i], pairWeight: strands[i].weight}
		if i < len(ids) {
			s.id = ids[i]
		}
		if s.leadsOthers() {
			s.pairWeight = bundles[s.ends].weight
		}
		s.transfer(w, 0, 0) // bounds are for loading
	}
}

func (s *strand) leadsOthers() bool { return s.previous == none && s.next != none }

func (l *ledger) loadStrands(w *wire, first int32, into []strand, nodes int) {
	for i := range into {
		var s savedStrand
		s.transfer(w, nodes, int(l.strands.length))
		into[i] = s.strand
		if l.setID(first+int32(i), s.id); s.leadsOthers() {
			l.setBundle(s.ends, bundle{first: first + int32(i), plain: none, weight: s.pairWeight})
		}
	}
}

func (l *ledger) derive(w *wire) {
	for s := range l.strands.length {
		st := l.strands.at(s)
		if l.parts += st.parts; st.serial == 0 {
			continue
		}
		if st.previous == none {
			w.check(!l.has(st.ends))
			l.firsts.set(s, &l.strands)
		}
		if st.isAlone() {
			continue
		}
		b, found := l.bundles[st.ends]
		if w.check(found); found && l.idOf(s) == "" {
			b.plain = s
			l.bundles[st.ends] = b
		}
	}
}
