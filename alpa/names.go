package alpa

import (
	"hash/maphash"
	"math/bits"
)

// nameIndex finds a node by its name, by linear probing. A short name lies in its
// slot, so a lookup reads one cache line where a Go map reads three.
// The seed differs between runs, and steers no result.
type nameIndex struct {
	slots []nameSlot
	count int
}

type nameSlot struct {
	key  nameKey
	node int32
}

// nameKey is a short name's bytes and length, or a long one's hash. It is never zero.
type nameKey struct{ low, middle, high uint32 }

const (
	shortName = 11
	longName  = 0xff << 24 // as high
)

var (
	nameSeed = maphash.MakeSeed()
	keySeed  = maphash.String(nameSeed, "") | 1
)

func keyOf(name string) nameKey {
	var word uint64
	high := uint32(len(name)+1) << 24
	if len(name) > shortName {
		word, high = maphash.String(nameSeed, name), longName
	} else {
		for i := range min(len(name), 8) {
			word = word<<8 | uint64(name[i])
		}
		for i := 8; i < len(name); i++ {
			high |= uint32(name[i]) << (8 * (i - 8) & 31)
		}
	}
	return nameKey{uint32(word), uint32(word >> 32), high}
}

func (x *nameIndex) home(key nameKey) int {
	high, low := bits.Mul64((uint64(key.middle)<<32|uint64(key.low))^keySeed, uint64(key.high)^goldenRatio)
	return int((high^low)*keySeed>>32) & (len(x.slots) - 1)
}

// slot returns where the name is entered, or would be.
func (x *nameIndex) slot(key nameKey, name string, names []string) int {
	for i := x.home(key); ; i = (i + 1) & (len(x.slots) - 1) {
		if s := &x.slots[i]; s.key.high == 0 || s.key == key && (key.high != longName || names[s.node] == name) {
			return i
		}
	}
}

func (x *nameIndex) find(name string, names []string) (node int32, found bool) {
	if x.count == 0 {
		return 0, false
	}
	s := &x.slots[x.slot(keyOf(name), name, names)]
	return s.node, s.key.high != 0
}

// add enters a node whose name is new.
func (x *nameIndex) add(node int32, name string) {
	if x.count++; 3*x.count > 2*len(x.slots) {
		old := x.slots
		x.slots = make([]nameSlot, max(8, 2*len(old)))
		for _, s := range old {
			if s.key.high != 0 {
				x.place(s)
			}
		}
	}
	x.place(nameSlot{keyOf(name), node})
}

func (x *nameIndex) place(s nameSlot) {
	i := x.home(s.key)
	for x.slots[i].key.high != 0 {
		i = (i + 1) & (len(x.slots) - 1)
	}
	x.slots[i] = s
}

func (x *nameIndex) remove(name string, names []string) {
	x.count--
	closeGap(x.slots, x.slot(keyOf(name), name, names), func(s nameSlot) int { return x.home(s.key) })
}

// closeGap empties a slot of a table with linear probing, and shifts later entries back so that no probe ends early.
func closeGap[T comparable](slots []T, hole int, home func(T) int) {
	var empty T
	mask := len(slots) - 1
	for i := (hole + 1) & mask; slots[i] != empty; i = (i + 1) & mask {
		if (i-home(slots[i]))&mask >= (i-hole)&mask {
			slots[hole], hole = slots[i], i
		}
	}
	slots[hole] = empty
}
