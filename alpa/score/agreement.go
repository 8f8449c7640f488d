package score

import (
	"math"
	"slices"
)

// NMI is the normalised mutual information 2·I(A;B) / (H(A) + H(B)) of Danon et
// al. (2005): 1 for equal partitions, 0 for independent ones. It is 1 if neither
// divides the nodes.
func NMI(a, b map[string]int64) float64 {
	apart, joint := newOverlap(a, b).entropies()
	if apart == 0 {
		return 1
	}
	return min(1, max(0, 2*(apart-joint)/apart))
}

// NVI is the variation of information H(A|B) + H(B|A) of Meilă (2007), over the
// logarithm of the number of nodes: 0 for equal partitions, and at most 1.
func NVI(a, b map[string]int64) float64 {
	t := newOverlap(a, b)
	if t.nodes < 2 {
		return 0
	}
	apart, joint := t.entropies()
	return min(1, max(0, (2*joint-apart)/math.Log2(float64(t.nodes))))
}

// Jaccard is the number of node pairs that are together in both partitions, over
// those together in either. It is 1 if there is no such pair.
func Jaccard(a, b map[string]int64) float64 {
	t := newOverlap(a, b)
	both := pairs(t.cellSizes())
	either := pairs(t.rows) + pairs(t.columns) - both
	if either == 0 {
		return 1
	}
	return float64(both) / float64(either)
}

// entropies returns H(A) + H(B), and H(A,B).
func (t overlap) entropies() (apart, joint float64) {
	return entropy(t.rows, t.nodes) + entropy(t.columns, t.nodes), entropy(t.cellSizes(), t.nodes)
}

func entropy(sizes []int, total int) float64 {
	var h float64
	for _, size := range slices.Sorted(slices.Values(sizes)) { // rounding must not follow map order
		h -= plogp(float64(size) / float64(total))
	}
	return h
}

func pairs(sizes []int) int64 {
	var sum int64
	for _, size := range sizes {
		sum += int64(size) * int64(size-1) / 2
	}
	return sum
}
