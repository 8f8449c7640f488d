package alpa

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// A few nodes that stay for good would each keep a block of those that passed by, if nothing moved them.
func TestALargeGraphInChurnKeepsItsEdgesAndItsSize(t *testing.T) {
	const present, rounds = cachedNodes + 1000, 8
	e, r := mustNew(t, Options{}), rand.New(rand.NewPCG(1, 0))
	var heaps []int
	for round := range rounds {
		var events []Event
		for i := round * present; i < (round+1)*present; i++ {
			for range 3 {
				events = append(events, edge(i, max(i-1-r.IntN(8), 0)))
			}
			if old := i - present; old >= 0 && old%500 != 0 {
				events = append(events, removal(old, old+1)...)
			}
		}
		twin, err := Load(saved(e))
		if err != nil {
			t.Fatal(err)
		}
		twin.graph("").blocks = &blocks{debt: -1 << 30} // so that it never sweeps
		tell(t, e, events...)
		if tell(t, twin, events...); !bytes.Equal(saved(e), saved(twin)) {
			t.Fatalf("the states differ in round %d", round)
		}
		heaps = append(heaps, liveBytes())
	}
	if grown := heaps[rounds-1] - heaps[2]; grown > 2<<20 || e.Stats().Edges < present {
		t.Errorf("the heap was %v", heaps)
	}
}
