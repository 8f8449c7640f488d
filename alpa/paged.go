package alpa

import (
	"slices"
	"sync/atomic"
)

const pageEntries = 256

// paged is a table that grows without being copied, and can be frozen: a page is then copied when it is next used.
type paged[T any] struct {
	pages   []page[T]
	length  int32
	holders *atomic.Int32 // how many open Frozen have pages of it
}

type page[T any] struct {
	entries []T
	frozen  bool
}

// at returns a pointer that is good until the table is frozen or its length changes.
func (t *paged[T]) at(i int32) *T {
	return &t.thawed(i).entries[uint32(i)%pageEntries]
}

func (t *paged[T]) thawed(i int32) *page[T] {
	p := &t.pages[uint32(i)/pageEntries]
	if p.frozen {
		t.thaw(p)
	}
	return p
}

func (t *paged[T]) thaw(p *page[T]) {
	if p.frozen = false; t.holders.Load() > 0 {
		p.entries = append(make([]T, 0, pageEntries), p.entries...)
	}
}

// push returns the new entry's index.
func (t *paged[T]) push(entry T) int32 {
	if n := len(t.pages); int(t.length) == n*pageEntries {
		// The first page grows by itself, so that a small table costs little.
		t.pages = append(t.pages, page[T]{entries: make([]T, 0, min(n, 1)*pageEntries)})
	}
	p := t.thawed(t.length)
	p.entries = append(p.entries, entry)
	t.length++
	return t.length - 1
}

// pop keeps one empty page, so that a length that hovers allocates nothing.
func (t *paged[T]) pop() T {
	t.length--
	index := int(t.length / pageEntries)
	p := &t.pages[index]
	last := p.entries[len(p.entries)-1]
	if p.entries = p.entries[:len(p.entries)-1]; index+2 < len(t.pages) {
		t.pages = shrunk(slices.Delete(t.pages, index+2, len(t.pages)))
	}
	return last
}

// sizeUp transfers the table's length. Loading fills it with zeros.
func (t *paged[T]) sizeUp(w *wire) {
	var zero T
	for range w.length(int(t.length)) - int(t.length) {
		t.push(zero)
	}
}

// hold freezes the table for as long as f is open, unless f is nil.
func (t *paged[T]) hold(f *Frozen) {
	if f == nil {
		return
	}
	if t.holders == nil {
		t.holders = new(atomic.Int32)
	}
	f.hold(t.holders)
	for i := range t.pages {
		t.pages[i].frozen = true
	}
}

// entriesOf returns a page's entries as they are, or none if the table has no such page.
func (t *paged[T]) entriesOf(page int) []T {
	if page < len(t.pages) {
		return t.pages[page].entries
	}
	return nil
}
