package alpa

import (
	"fmt"
	"runtime"
	"testing"
	"time"
)

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// passerBy is the record in which node i links to the three before it, by edges with ids of their own.
func passerBy(i int) (events []Event) {
	for back := 1; back <= 3; back++ {
		e := at(edge(i, i-back), i)
		e.ID = fmt.Sprint(i, "/", back)
		events = append(events, e, at(edge(i, i-back), i))
	}
	return events
}

func TestEverNewIDsTakeNoMoreMemory(t *testing.T) {
	const decade, present, rounds = 10 * 365 * 24 * time.Hour, 200, 10000
	for name, o := range map[string]Options{
		"removed":                      {},
		"removed, paper":               {Method: Paper},
		"removed, in windows":          {Method: Modularity, Window: time.Hour},
		"expired":                      {TTL: present / 2 * time.Minute},
		"expired, summed":              {TTL: present / 2 * time.Minute, SumRepeats: true},
		"removed before a TTL":         {TTL: decade},
		"removed before a TTL, summed": {TTL: decade, SumRepeats: true},
	} {
		e := mustNew(t, o)
		churn := func(from, to int) (heap, state int) {
			for i := from; i < to; i++ {
				tell(t, e, append(passerBy(i), removal(i-present, i-present+1)...)...)
			}
			return liveBytes(), len(saved(e))
		}
		heap, state := churn(present, 10*present)
		if laterHeap, laterState := churn(10*present, rounds); laterHeap > heap+256<<10 || laterState > 2*state {
			t.Errorf("%s: the heap grew by %d bytes, and the state from %d to %d", name, laterHeap-heap, state, laterState)
		}
	}
}

func TestAnEmptiedGraphKeepsOnlyItsCounters(t *testing.T) {
	const graphs = 200
	e := mustNew(t, Options{TTL: time.Hour})
	visit := func(graph int) string {
		var told string
		for _, events := range [][]Event{clique(0, 30), removal(0, 30)} {
			for i := range events {
				events[i] = at(events[i], 0)
				events[i].Graph = fmt.Sprint(graph)
			}
			told += tell(t, e, events...) + "; "
		}
		return told
	}
	visit(0)
	before := liveBytes()
	for graph := range graphs {
		visit(1 + graph)
	}
	if heap, state := (liveBytes()-before)/graphs, len(saved(e))/graphs; heap > 1200 || state > 100 {
		t.Errorf("an empty graph takes %d bytes of memory and %d of state", heap, state)
	}
	if got, want := visit(0), "birth 2 [] [{2 30}]; death 2 [{2 30}] []; "; got != want {
		t.Errorf("on its return: got %q, want %q", got, want)
	}
}
