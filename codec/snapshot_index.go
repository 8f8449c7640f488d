package codec

import (
	"math/bits"
	"math/rand/v2"
)

// pairIndex finds a snapshot's edges by their ends, with linear probing. A Go map of millions spends most of its time growing.
type pairIndex struct {
	slots []pairSlot
	shift uint
}

type pairSlot struct {
	hash uint32
	edge uint32 // its place plus 1
}

// pairSeed keeps a file from choosing its collisions, and steers no result.
var pairSeed = rand.Uint64()

func (p nodePair) hash() uint32 {
	const odd = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(uint64(p)^pairSeed, odd)
	return uint32((high ^ low) * odd >> 32)
}

// slot returns where the pair is entered, or would be.
func (x *pairIndex) slot(pair nodePair, edges []snapshotEdge) *pairSlot {
	hash := pair.hash()
	for i := int(hash >> x.shift); ; i = (i + 1) & (len(x.slots) - 1) {
		if s := &x.slots[i]; s.edge == 0 || s.hash == hash && edges[s.edge-1].pair() == pair {
			return s
		}
	}
}

func (x *pairIndex) find(pair nodePair, edges []snapshotEdge) (place int, found bool) {
	if len(edges) == 0 {
		return 0, false
	}
	place = int(x.slot(pair, edges).edge) - 1
	return place, place >= 0
}

// enter gives a pair that is new the place after the edges.
func (x *pairIndex) enter(pair nodePair, edges []snapshotEdge) (place int) {
	if 2*len(edges) >= len(x.slots) {
		x.grow()
	}
	s := x.slot(pair, edges)
	if s.edge == 0 {
		*s = pairSlot{pair.hash(), uint32(len(edges) + 1)}
	}
	return int(s.edge) - 1
}

// grow writes nearly in order, since a slot goes by the top of its hash.
func (x *pairIndex) grow() {
	old := x.slots
	x.slots = make([]pairSlot, max(64, 2*len(old)))
	x.shift = uint(33 - bits.Len(uint(len(x.slots))))
	for _, s := range old {
		if s.edge != 0 {
			i := int(s.hash >> x.shift)
			for x.slots[i].edge != 0 {
				i = (i + 1) & (len(x.slots) - 1)
			}
			x.slots[i] = s
		}
	}
}

// doubled makes room for one more. Append would copy a long list four times over as it grows.
func doubled[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return append(make([]T, 0, 2*len(list)+16), list...)
}
