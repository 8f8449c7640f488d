package alpa

import "math/bits"

type pair struct{ low, high int32 }

func pairOf(u, v int32) pair { return pair{min(u, v), max(u, v)} }

func (p pair) hash() uint32 {
	high, low := bits.Mul64((uint64(p.low)<<32|uint64(p.high))^keySeed, goldenRatio)
	return uint32((high ^ low) * keySeed >> 32)
}

// pairIndex finds the first strand between two nodes, by linear probing. Under a TTL it has
// every edge, where a Go map would take four times the memory and cannot be read ahead.
type pairIndex struct {
	slots []pairSlot
	count int
}

type pairSlot struct {
	hash  uint32
	first int32 // the strand plus 1
}

func (x *pairIndex) home(s pairSlot) int { return int(s.hash) & (len(x.slots) - 1) }

// slot returns where the pair is entered, or would be.
func (x *pairIndex) slot(ends pair, strands *paged[strand]) int {
	hash := ends.hash()
	for i := x.home(pairSlot{hash: hash}); ; i = (i + 1) & (len(x.slots) - 1) {
		if s := x.slots[i]; s.first == 0 || s.hash == hash && strands.at(s.first-1).ends == ends {
			return i
		}
	}
}

// find returns none for a pair without strands.
func (x *pairIndex) find(ends pair, strands *paged[strand]) int32 {
	if x.count == 0 {
		return none
	}
	return x.slots[x.slot(ends, strands)].first - 1
}

// set makes a strand the first of its pair.
func (x *pairIndex) set(first int32, strands *paged[strand]) {
	if 3*(x.count+1) > 2*len(x.slots) {
		x.grow()
	}
	ends := strands.at(first).ends
	s := &x.slots[x.slot(ends, strands)]
	x.count += int(oneIf(s.first == 0))
	*s = pairSlot{ends.hash(), first + 1}
}

func (x *pairIndex) grow() {
	old := x.slots
	x.slots = make([]pairSlot, max(8, 2*len(old)))
	for _, s := range old {
		if s.first != 0 {
			i := x.home(s)
			for x.slots[i].first != 0 {
				i = (i + 1) & (len(x.slots) - 1)
			}
			x.slots[i] = s
		}
	}
}

func (x *pairIndex) remove(ends pair, strands *paged[strand]) {
	x.count--
	closeGap(x.slots, x.slot(ends, strands), x.home)
}
