package alpa

import (
	"bytes"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"
)

func joined(t *testing.T, f *Frozen, size int) (data []byte) {
	for chunk := range f.Chunks(size) {
		if len(data)%size != 0 || len(chunk) == 0 || len(chunk) > size {
			t.Errorf("a chunk of %d bytes follows %d, with a size of %d", len(chunk), len(data), size)
		}
		data = append(data, chunk...)
	}
	return data
}

func TestASmallFrozenStateComesInChunksOfAnySize(t *testing.T) {
	e := sampleEngine(t)
	f, want := e.Freeze(), saved(e)
	defer f.Close()
	e.Flush()
	for _, size := range []int{1, 7, len(want) - 1, len(want), len(want) + 1} {
		if !bytes.Equal(joined(t, f, size), want) {
			t.Errorf("the bytes differ with a size of %d", size)
		}
	}
}

// Two large graphs with a small one between them change in every way, while two frozen states are open and being read.
func TestAFrozenStateStaysAsItWasWhileTheEngineGoesOn(t *testing.T) {
	for _, options := range []Options{{}, {TTL: 3 * time.Minute, SumRepeats: true}, {TTL: 3 * time.Minute}} {
		freezeInChurn(t, options)
	}
}

func freezeInChurn(t *testing.T, options Options) {
	const nodes = cachedNodes + 500
	r, e, twin := rand.New(rand.NewPCG(1, 0)), mustNew(t, options), mustNew(t, options)
	minute := 0
	change := func(rounds int) {
		var events []Event
		for _, graph := range []struct {
			name  string
			nodes int
		}{{"a", nodes}, {"small", 50}, {"b", nodes}} {
			for i := range rounds * graph.nodes {
				u := i % graph.nodes
				event := edge(u, (u+1+r.IntN(4))%graph.nodes)
				switch draw := r.IntN(100); {
				case draw < 1:
					event = Event{Op: RemoveNode, Source: event.Source}
				case draw < 3:
					event = edge(0, u) // a hub
				case draw < 25:
					event.Op, event.Weight = RemoveEdge, 0
				case draw < 50:
					event.Weight = r.Float64()
				}
				if options.TTL > 0 && event.Op == AddEdge && r.IntN(4) == 0 {
					event.ID = strconv.Itoa(r.IntN(graph.nodes))
				}
				event.Graph = graph.name
				events = append(events, at(event, minute+i/graph.nodes))
			}
		}
		minute += rounds
		tell(t, e, events...)
		tell(t, twin, events...)
	}
	change(3)
	var before func()
	for round := range 3 {
		f, want := e.Freeze(), saved(twin)
		if len(f.held) != 2+6*int(oneIf(options.TTL > 0)) {
			t.Fatalf("%d tables are frozen", len(f.held))
		}
		check := func() {
			if !bytes.Equal(joined(t, f, 1000), want) {
				t.Errorf("the state of round %d has changed", round)
			}
		}
		var reader sync.WaitGroup
		reader.Go(check)
		change(1)
		if g := e.graph("a"); g.blocks.debt > len(g.nodes)+4*g.edges {
			t.Errorf("the sweep owes %d arcs, for %d edges", g.blocks.debt, g.edges)
		}
		if reader.Wait(); before != nil {
			before()
		}
		before = func() { check(); f.Close() }
	}
	before()
	var err error
	if twin, err = Load(saved(twin)); err != nil {
		t.Fatal(err)
	}
	if change(1); !bytes.Equal(saved(e), saved(twin)) {
		t.Error("freezing has changed the engine's course")
	}
}
