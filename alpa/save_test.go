package alpa

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestNumbersAndArcsOfEveryLengthAreSavedAsTheyAreRead(t *testing.T) {
	var arcs []arc
	for shift := range 64 {
		for _, x := range []uint64{1<<shift - 1, 1 << shift, 0xa5a5a5a5a5a5a5a5 >> shift} {
			room := make([]byte, 16)
			if got := room[:putUvarint(room, x)]; !bytes.Equal(got, binary.AppendUvarint(nil, x)) {
				t.Errorf("%x is written as %x", x, got)
			}
			if x < 1<<31-1 {
				arcs = append(arcs, arc{int32(x), 0.1}, arc{int32(x), 0.1})
			}
		}
	}
	room := make([]byte, 10*len(arcs))
	w := &wire{data: append(binary.AppendUvarint(nil, uint64(len(arcs))), room[:putArcs(room, arcs)]...), loading: true}
	if loaded := w.loadArcs(nil, 1<<31-1); !slices.Equal(loaded, arcs) || len(w.data) > 0 {
		t.Errorf("%v", loaded)
	}
}

func TestPrefetchChangesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	name := func() string { u := r.IntN(2 * cachedNodes); return strings.Repeat("long", u%5) + strconv.Itoa(u) }
	var events []Event
	for range 2 * cachedNodes {
		e := Event{Op: []Op{AddEdge, AddEdge, AddEdge, AddEdge, RemoveEdge, AddNode, RemoveNode}[r.IntN(7)], Source: name(), Weight: 1}
		if e.Op == AddEdge || e.Op == RemoveEdge {
			e.Target = name()
		}
		events = append(events, e)
	}
	with, without := mustNew(t, Options{}), mustNew(t, Options{})
	looks := 0
	for i := range events {
		before := with.fetched
		if with.Prefetch(events[i:]); with.fetched != before {
			looks++
		}
		for _, e := range []*Engine{with, without} {
			if _, err := e.take(events[i:i+1], i%100 != 0); err != nil {
				t.Fatal(err)
			}
		}
	}
	a, _ := with.MarshalBinary()
	b, _ := without.MarshalBinary()
	if !bytes.Equal(a, b) || looks < 1000 {
		t.Errorf("the states differ, or only %d calls looked", looks)
	}
}
