package alpa

import "strings"

// ledger tells apart the edges behind a pair's arcs: those with ids, those that
// expire, and sums too fine for float32. Other edges are not in it.
type ledger struct {
	strands  []strand
	free     []int32
	bundles  map[pair]bundle
	byID     map[string]int32
	expiries expiryHeap
	parts    int64 // of all strands
	serial   int64
}

type pair struct{ low, high int32 }

func pairOf(u, v int32) pair { return pair{min(u, v), max(u, v)} }

// strand is one edge: a pair's edge without an id, or an edge with one.
type strand struct {
	ends           pair
	id             string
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

func (l *ledger) has(ends pair) bool {
	if len(l.bundles) == 0 {
		return false
	}
	_, found := l.bundles[ends]
	return found
}

// find returns the strand with that id, or the pair's plain one for no id, or none.
func (l *ledger) find(ends pair, id string) int32 {
	if id != "" {
		if s, found := l.byID[id]; found {
			return s
		}
	} else if b, found := l.bundles[ends]; found {
		return b.plain
	}
	return none
}

func (l *ledger) makeMaps() {
	if l.bundles == nil {
		l.bundles, l.byID = map[pair]bundle{}, map[string]int32{}
	}
}

func (l *ledger) newStrand(ends pair, id string) int32 {
	l.makeMaps()
	s := takeSlot(&l.strands, &l.free)
	b, found := l.bundles[ends]
	if found {
		l.strands[b.first].previous = s
	} else {
		b = bundle{first: none, plain: none}
	}
	l.serial++
	id = strings.Clone(id)
	l.strands[s] = strand{ends: ends, id: id, expires: never, serial: l.serial, previous: none, next: b.first}
	b.first = s
	if id == "" {
		b.plain = s
	} else {
		l.byID[id] = s
	}
	l.bundles[ends] = b
	return s
}

func (l *ledger) addWeight(s int32, weight float64) {
	st := &l.strands[s]
	st.weight.add(weight)
	b := l.bundles[st.ends]
	b.weight.add(weight)
	l.bundles[st.ends] = b
}

// addPart adds a contribution that expires by itself.
func (l *ledger) addPart(s int32, weight float64, expires instant) {
	l.addWeight(s, weight)
	st := &l.strands[s]
	st.parts++
	l.parts++
	if expires != never {
		l.expiries.push(expiry{expires, st.serial, weight, s})
	}
}

// replace sets a strand's weight and prolongs its life. One entry in the heap
// serves all renewals: when it comes up early, it goes back in.
func (l *ledger) replace(s int32, weight float64, expires instant) {
	st := &l.strands[s]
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

func (l *ledger) drop(s int32) {
	st := &l.strands[s]
	b := l.bundles[st.ends]
	b.weight.add(-st.weight.high)
	b.weight.add(-st.weight.low)
	if st.previous == none {
		b.first = st.next
	} else {
		l.strands[st.previous].next = st.next
	}
	if st.next != none {
		l.strands[st.next].previous = st.previous
	}
	if st.id == "" {
		b.plain = none
	} else {
		delete(l.byID, st.id)
	}
	if b.first == none {
		delete(l.bundles, st.ends)
	} else {
		l.bundles[st.ends] = b
	}
	l.parts -= st.parts
	*st = strand{}
	l.free = append(l.free, s)
	l.pruneExpiries()
}

// pruneExpiries forgets those of removed strands once they are the most, since a long TTL would let them pile up.
func (l *ledger) pruneExpiries() {
	if needed := max(int64(len(l.strands)-len(l.free)), l.parts); int64(len(l.expiries)) <= 2*needed {
		return
	}
	kept := l.expiries[:0]
	for _, e := range l.expiries {
		if l.strands[e.strand].serial == e.serial {
			kept.push(e)
		}
	}
	l.expiries = shrunk(kept)
}

// dropBundle removes all strands of a pair, and reports whether there were any.
func (l *ledger) dropBundle(ends pair) bool {
	found := false
	for l.has(ends) {
		l.drop(l.bundles[ends].first)
		found = true
	}
	return found
}

// expireNext takes away the oldest weight that is due, and names its pair.
func (l *ledger) expireNext(now instant) (pair, bool) {
	for len(l.expiries) > 0 && l.expiries[0].at <= now {
		e := l.expiries.pop()
		st := &l.strands[e.strand]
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
