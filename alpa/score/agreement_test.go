package score_test

import (
	"strconv"
	"testing"

	"example.com/alpa/alpa/score"
)

func partitionBy(nodes int, community func(i int64) int64) map[string]int64 {
	partition := make(map[string]int64, nodes)
	for i := range nodes {
		partition[strconv.Itoa(i)] = community(int64(i))
	}
	return partition
}

var (
	squares = partitionBy(3000, func(i int64) int64 { return i * i % 211 })
	cubes   = partitionBy(3000, func(i int64) int64 { return (i*i*i/7 + i/9) % 173 })
)

// NMI is from normalized_mutual_info_score and Jaccard from pair_confusion_matrix
// of scikit-learn 1.9.1, NVI from compare_communities of python-igraph 1.0.0, and
// moved from linear_sum_assignment of SciPy 1.17.1.
func TestComparisonsAgreeWithOtherLibraries(t *testing.T) {
	for name, c := range map[string]struct {
		a, b                     map[string]int64
		nmi, nvi, jaccard, moved float64
	}{
		"rough":    {planted, rough, 0.705669629451849, 0.2988118883086285, 0.45454545454545453, 0.25},
		"together": {planted, together, 0, 0.44211410869774026, 0.2727272727272727, 0.6666666666666667},
		"alone":    {planted, alone, 0.6131471927654583, 0.55788589130226, 0, 0.75},
		"striped":  {planted, striped, 0.053605369642813865, 0.8368288369533893, 0.09090909090909091, 0.5},
		"both off": {rough, striped, 0.2131685241341263, 0.7988118883086285, 0.06666666666666667, 0.6666666666666667},
		"large":    {squares, cubes, 0.3897508648967982, 0.7472588830874081, 0.0037608572366653733, 0.9276666666666666},
	} {
		for range 2 {
			near(t, name+": NMI", score.NMI(c.a, c.b), c.nmi)
			near(t, name+": NVI", score.NVI(c.a, c.b), c.nvi)
			near(t, name+": Jaccard", score.Jaccard(c.a, c.b), c.jaccard)
			near(t, name+": moved", score.Moved(c.a, c.b), c.moved)
			c.a, c.b = c.b, c.a
		}
	}
}

func compare(a, b map[string]int64) [4]float64 {
	return [4]float64{score.NMI(a, b), score.NVI(a, b), score.Jaccard(a, b), score.Moved(a, b)}
}

func TestEqualPartitionsScoreExactly(t *testing.T) {
	for name, pair := range map[string][2]map[string]int64{
		"renamed":           {planted, partitionOf(9, 9, 9, 9, 1, 1, 1, 1, -4, -4, -4, -4)},
		"on shared nodes":   {planted, partitionOf(4, 4, 4, 4, 6)},
		"alone":             {alone, partitionOf(1, 2, 3, 0, 0)},
		"undivided":         {together, together},
		"nothing in common": {planted, nil},
		"one node":          {planted, partitionOf(0)},
		"large":             {squares, squares},
	} {
		if got := compare(pair[0], pair[1]); got != [4]float64{1, 0, 1, 0} {
			t.Errorf("%s: NMI, NVI, Jaccard and moved are %v", name, got)
		}
	}
}

func TestMapOrderChangesNoBit(t *testing.T) {
	want := compare(squares, cubes)
	for range 10 {
		if got := compare(squares, cubes); got != want {
			t.Fatalf("got %v, then %v", want, got)
		}
	}
}
