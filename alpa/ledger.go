package alpa

import "strings"

// ledger tells apart the edges behind a pair's arcs: those with ids, those that
// expire, and sums too fine for float32. Other edges are not in it.
type ledger struct {
	strands  paged[strand]
	ids      paged[string] // by strand, up to the last that has had one
	free     []int32
	firsts   pairIndex
	bundles  map[pair]bundle // of the pairs with several strands
	byID     map[string]int32
	expiries expiryHeap
	parts    int64 // of all strands
	serial   int64
}

// strand is one edge: a pair's edge without an id, or an edge with one. It has no pointer for the collector to follow.
type strand struct {
	ends           pair
	weight         longSum
	parts          int64   // contributions that have not expired, when repeats add up
	expires        instant // when repeats replace
	serial         int64   // tells it from other users of its slot; 0 in a free one
	previous, next int32   // in its bundle
}

// bundle is the strands between one pair of nodes.
type bundle struct {
	first, plain int32 // plain is the strand without an id, or none
	weight       longSum
}

// longSum has twice the digits of a float64, so that taking a large term away leaves the small ones.
type longSum struct{ high, low float64 }

// add is Knuth's two-sum, then a renormalisation.
func (s *longSum) add(x float64) {
	high := s.high + x
	taken := high - s.high
	low := s.low + ((s.high - (high - taken)) + (x - taken))
	s.high = high + low
	s.low = low - (s.high - high)
}

func (l *ledger) has(ends pair) bool { return l.firsts.find(ends, &l.strands) != none }

func (s *strand) isAlone() bool { return s.previous == none && s.next == none }

func (l *ledger) idOf(s int32) string {
	if s < l.ids.length {
		return *l.ids.at(s)
	}
	return ""
}

// setID names a strand that has no id.
func (l *ledger) setID(s int32, id string) {
	if id == "" {
		return
	}
	if l.byID == nil {
		l.byID = map[string]int32{}
	}
	for l.ids.length <= s {
		l.ids.push("")
	}
	*l.ids.at(s), l.byID[id] = id, s
}

// bundleOf has none as its first for a pair without strands.
func (l *ledger) bundleOf(ends pair) bundle {
	switch first := l.firsts.find(ends, &l.strands); {
	case first == none:
		return bundle{first: none, plain: none}
	case !l.strands.at(first).isAlone():
		return l.bundles[ends]
	case l.idOf(first) != "":
		return bundle{first, none, l.strands.at(first).weight}
	default:
		return bundle{first, first, l.strands.at(first).weight}
	}
}

func (l *ledger) setBundle(ends pair, b bundle) {
	if l.bundles == nil {
		l.bundles = map[pair]bundle{}
	}
	l.bundles[ends] = b
}

// find returns the strand with that id, or the pair's plain one for no id, or none.
func (l *ledger) find(ends pair, id string) int32 {
	if id == "" {
		return l.bundleOf(ends).plain
	}
	if s, found := l.byID[id]; found {
		return s
	}
	return none
}

func (l *ledger) newStrand(ends pair, id string) int32 {
	if len(l.free) == 0 {
		l.free = append(l.free, l.strands.push(strand{}))
	}
	b, s := l.bundleOf(ends), l.free[len(l.free)-1]
	l.free = l.free[:len(l.free)-1]
	l.serial++
	*l.strands.at(s) = strand{ends: ends, expires: never, serial: l.serial, previous: none, next: b.first}
	l.setID(s, strings.Clone(id))
	if l.firsts.set(s, &l.strands); b.first == none {
		return s
	}
	if l.strands.at(b.first).previous, b.first = s, s; id == "" {
		b.plain = s
	}
	l.setBundle(ends, b)
	return s
}

func (l *ledger) addWeight(s int32, weight float64) {
	st := l.strands.at(s)
	if st.weight.add(weight); !st.isAlone() {
		b := l.bundles[st.ends]
		b.weight.add(weight)
		l.bundles[st.ends] = b
	}
}

// addPart adds a contribution that expires by itself.
func (l *ledger) addPart(s int32, weight float64, expires instant) {
	l.addWeight(s, weight)
	st := l.strands.at(s)
	st.parts++
	l.parts++
	if expires != never {
		l.expiries.push(expiry{expires, st.serial, weight, s})
	}
}

// replace sets a strand's weight and prolongs its life. One entry in the heap
// serves all renewals: when it comes up early, it goes back in.
func (l *ledger) replace(s int32, weight float64, expires instant) {
	st := l.strands.at(s)
	if old := st.weight.high; old != weight {
		l.addWeight(s, -old)
		l.addWeight(s, weight)
	}
	if st.expires == never && expires != never {
		st.expires = expires
		l.expiries.push(expiry{expires, st.serial, 0, s})
	}
	st.expires = max(st.expires, expires)
}

// unbundle takes a strand away from the others of its pair.
func (l *ledger) unbundle(s int32) {
	st := l.strands.at(s)
	b := l.bundles[st.ends]
	b.weight.add(-st.weight.high)
	b.weight.add(-st.weight.low)
	if st.previous == none {
		b.first = st.next
		l.firsts.set(b.first, &l.strands)
	} else {
		l.strands.at(st.previous).next = st.next
	}
	if st.next != none {
		l.strands.at(st.next).previous = st.previous
	}
	if b.plain == s {
		b.plain = none
	}
	if l.strands.at(b.first).isAlone() {
		delete(l.bundles, st.ends)
	} else {
		l.bundles[st.ends] = b
	}
}

func (l *ledger) drop(s int32) {
	st := l.strands.at(s)
	if st.isAlone() {
		l.firsts.remove(st.ends, &l.strands)
	} else {
		l.unbundle(s)
	}
	if id := l.idOf(s); id != "" {
		delete(l.byID, id)
		*l.ids.at(s) = ""
	}
	l.parts -= st.parts
	*st = strand{}
	l.free = append(l.free, s)
	l.pruneExpiries()
}

// renumber gives the strands' ends other indexes.
func (l *ledger) renumber(index []int32) {
	bundles := l.bundles
	l.firsts, l.bundles = pairIndex{}, nil
	for ends, b := range bundles {
		l.setBundle(pairOf(index[ends.low], index[ends.high]), b)
	}
	for i := range l.strands.length {
		if s := l.strands.at(i); s.serial != 0 {
			if s.ends = pairOf(index[s.ends.low], index[s.ends.high]); s.previous == none {
				l.firsts.set(i, &l.strands)
			}
		}
	}
}

// pruneExpiries forgets those of removed strands once they are the most, since a long TTL would let them pile up.
func (l *ledger) pruneExpiries() {
	if needed := max(int64(l.strands.length)-int64(len(l.free)), l.parts); int64(l.expiries.length) <= 2*needed {
		return
	}
	var kept expiryHeap
	for i := range l.expiries.length {
		if e := *l.expiries.at(i); l.strands.at(e.strand).serial == e.serial {
			kept.push(e)
		}
	}
	l.expiries = kept
}

// dropBundle removes all strands of a pair, and reports whether there were any.
func (l *ledger) dropBundle(ends pair) bool {
	found := false
	for l.has(ends) {
		l.drop(l.firsts.find(ends, &l.strands))
		found = true
	}
	return found
}

// expireNext takes away the oldest weight that is due, and names its pair.
func (l *ledger) expireNext(now instant) (pair, bool) {
	for l.expiries.length > 0 && l.expiries.at(0).at <= now {
		e := l.expiries.pop()
		st := l.strands.at(e.strand)
		ends := st.ends
		switch {
		case st.serial != e.serial: // removed before its time
			continue
		case st.parts == 0 && st.expires > now:
			e.at = st.expires
			l.expiries.push(e)
			continue
		case st.parts > 1:
			st.parts--
			l.parts--
			l.addWeight(e.strand, -e.weight)
		default:
			l.drop(e.strand)
		}
		return ends, true
	}
	return pair{}, false
}
