package alpa

import (
	"math/bits"
	"slices"
)

// scratch is working memory that means nothing between two records.
type scratch struct {
	weights tally[int64]   // by label
	scores  tally[float64] // by label, or by piece in a review
	marks   marks          // by node
	scope   marks          // by node: what the paper's warm-up sees
	queue   []int32
	parents []int32 // of the queue's entries, in a search
	group   []int32
	// Reading values into this sum early lets their cache misses overlap; Go has no prefetch.
	fetched int32
	review  review
	pending pending
}

// tally sums positive numbers by small key, and lists the keys in the order first seen.
type tally[T int64 | float64] struct {
	sums  []T
	seen  []int32
	count int32
}

// reserve makes room for the keys below n. The tally must be empty.
func (t *tally[T]) reserve(n int) {
	if n > len(t.sums) {
		t.sums, t.seen = make([]T, n+n/2), make([]int32, n+n/2+1)
	}
}

// add has no branch, since whether a key is new cannot be predicted.
func (t *tally[T]) add(key int32, x T) {
	sum := t.sums[key]
	t.seen[t.count] = key
	t.count += oneIf(sum == 0)
	t.sums[key] = sum + x
}

func (t *tally[T]) keys() []int32 { return t.seen[:t.count] }

func (t *tally[T]) reset() {
	for _, key := range t.keys() {
		t.sums[key] = 0
	}
	t.count = 0
}

// oneIf compiles to no branch.
func oneIf(condition bool) int32 {
	if condition {
		return 1
	}
	return 0
}

// marks is a set of small integers that empties in constant time.
type marks struct {
	stamps []uint32
	stamp  uint32
}

// reset empties the set and makes room for the integers below n.
func (m *marks) reset(n int) {
	if m.stamp++; n > len(m.stamps) || m.stamp == 0 {
		m.stamps, m.stamp = make([]uint32, max(n+n/2, len(m.stamps))), 1
	}
}

func (m *marks) add(i int32)      { m.stamps[i] = m.stamp }
func (m *marks) has(i int32) bool { return m.stamps[i] == m.stamp }

// sized returns a list of n entries with unspecified contents, in the memory of the given one if it fits.
func sized[T any](list []T, n int) []T { return slices.Grow(list[:0], n)[:n] }

// goldenRatio is 2^64 divided by the golden ratio.
const goldenRatio = 0x9e3779b97f4a7c15

// generator is SplitMix64 (Steele, Lea and Flood, 2014). It is spelled out
// because saved states need the same numbers from every release of Go.
type generator uint64

// below returns a number from 0 to n-1.
func (r *generator) below(n int) int {
	*r += goldenRatio
	x := uint64(*r)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	high, _ := bits.Mul64(x^x>>31, uint64(n))
	return int(high)
}

func (r *generator) shuffle(list []int32) {
	for i := 1; i < len(list); i++ {
		j := r.below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}
