package alpa

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheHeapGivesExpiriesInOrderAndLeavesFrozenPagesAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	var (
		heap expiryHeap
		want []instant
	)
	for round := range 40 {
		f := new(Frozen)
		heap.hold(f)
		var pages [][]expiry
		for page := range heap.pages {
			pages = append(pages, heap.entriesOf(page))
		}
		before := slices.Concat(pages...)
		for range r.IntN(min(len(want), 6*pageEntries) + 1) {
			if got := heap.pop().at; got != want[0] {
				t.Fatalf("round %d: got %d, want %d", round, got, want[0])
			}
			want = want[1:]
		}
		for range r.IntN(4 * pageEntries) {
			want = append(want, instant(r.IntN(1000)))
			heap.push(expiry{at: want[len(want)-1]})
		}
		if slices.Sort(want); !slices.Equal(slices.Concat(pages...), before) || len(heap.pages) > len(want)/pageEntries+2 {
			t.Fatalf("round %d: a frozen page changed, or %d pages hold %d entries", round, len(heap.pages), len(want))
		}
		f.Close()
	}
}
