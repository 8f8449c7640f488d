package score_test

import (
	"iter"
	"math"
	"strconv"
	"testing"

	"example.com/alpa/alpa/score"
)

// partitionOf names the nodes by their positions.
func partitionOf(communities ...int64) map[string]int64 {
	partition := make(map[string]int64)
	for i, c := range communities {
		partition[strconv.Itoa(i)] = c
	}
	return partition
}

var (
	planted  = partitionOf(1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3)
	rough    = partitionOf(1, 1, 1, 2, 2, 2, 2, 2, 0, 0, 7, 7)
	together = partitionOf(5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5)
	alone    = partitionOf(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
	striped  = partitionOf(1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3)
)

type link struct {
	u, v   int
	weight float64
}

// ring is three groups of four nodes, weakly linked in a ring.
var ring = []link{
	{0, 1, 3}, {0, 2, 2}, {0, 3, 1}, {1, 2, 2.5}, {1, 3, 2}, {2, 3, 4},
	{4, 5, 3}, {4, 6, 2}, {5, 6, 1.5}, {5, 7, 2}, {6, 7, 3},
	{8, 9, 2}, {9, 10, 3}, {8, 10, 1}, {10, 11, 2},
	{3, 4, 0.5}, {7, 8, 0.25}, {11, 0, 0.75},
}

func edgesOf(lists ...[]link) iter.Seq[score.Edge] {
	return func(yield func(score.Edge) bool) {
		for _, links := range lists {
			for _, l := range links {
				if !yield(score.Edge{Source: strconv.Itoa(l.u), Target: strconv.Itoa(l.v), Weight: l.weight}) {
					return
				}
			}
		}
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-12) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// The values are from Graph.modularity of python-igraph 1.0.0.
func TestModularityAgreesWithIgraph(t *testing.T) {
	for name, c := range map[string]struct {
		partition   map[string]int64
		plain, fine float64
	}{
		"planted":  {planted, 0.6069976195199364, 0.0808743304899821},
		"rough":    {rough, 0.2869966276532433, -0.19095913509224377},
		"together": {together, 0, -1.5},
		"alone":    {alone, -0.08961515572307081, -0.22403788930767707},
		"striped":  {striped, -0.3075034715334259, -0.8110121999603254},
	} {
		near(t, name, score.Modularity(edgesOf(ring), c.partition, 1), c.plain)
		near(t, name+" at resolution 2.5", score.Modularity(edgesOf(ring), c.partition, 2.5), c.fine)
	}
}

// The values are from Graph.community_infomap of python-igraph 1.0.0, which chose these partitions.
func TestCodeLengthAgreesWithIgraph(t *testing.T) {
	near(t, "the ring", score.CodeLength(edgesOf(ring), planted), 2.298340286825819)
	var unweighted []link
	for _, l := range ring {
		unweighted = append(unweighted, link{l.u, l.v, 1})
	}
	near(t, "the unweighted ring", score.CodeLength(edgesOf(unweighted), planted), 2.9386998306799867)
	diamond := []link{{0, 1, 1}, {0, 2, 2}, {1, 2, 3}, {2, 3, 4}, {1, 3, 5}}
	near(t, "one group", score.CodeLength(edgesOf(diamond), together), 1.895461844238322)
}

func TestQualityConventions(t *testing.T) {
	modularity := func(edges iter.Seq[score.Edge], p map[string]int64) float64 { return score.Modularity(edges, p, 1) }
	for name, quality := range map[string]func(iter.Seq[score.Edge], map[string]int64) float64{
		"modularity": modularity, "code length": score.CodeLength,
	} {
		want := quality(edgesOf(ring), rough)
		near(t, name+" with every edge twice", quality(edgesOf(ring, ring), rough), want)
		near(t, name+" with edges that link nothing", quality(edgesOf(ring, []link{{3, 3, 9}, {1, 40, 0}}), rough), want)
		near(t, name+" of unknown nodes", quality(edgesOf(ring), nil), quality(edgesOf(ring), alone))
		near(t, name+" without edges", quality(edgesOf(), rough), 0)
	}
}
