package alpa

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
	"slices"
	"sync/atomic"
)

// Frozen is an engine's state at one moment. Other goroutines may read it while the engine goes on.
//
// A large graph's arcs and ledger are not copied: the engine copies a list or a page before it changes one that is frozen.
type Frozen struct {
	pieces []frozenPiece
	held   []*atomic.Int32 // counts of holders, in which it is one
}

// frozenPiece is a stretch of the saved state. Small ones fit the heap's gaps, where one buffer would enlarge it.
type frozenPiece struct {
	saved []byte
	later func(*wire) // saves what follows, if anything
}

// Freeze is [Engine.MarshalBinary] for large graphs: it holds the engine up for less time, and needs less memory.
// The engine keeps what it replaces until the result is closed.
func (e *Engine) Freeze() *Frozen {
	f := new(Frozen)
	w := &wire{data: make([]byte, 0, e.lastPiece+e.lastPiece/8), frozen: f}
	e.save(w)
	f.pieces, e.lastPiece = append(f.pieces, frozenPiece{saved: w.data}), len(w.data)
	return f
}

// Close must follow the last use of Chunks.
func (f *Frozen) Close() {
	for _, holders := range f.held {
		holders.Add(-1)
	}
	*f = Frozen{}
}

func (f *Frozen) hold(holders *atomic.Int32) {
	holders.Add(1)
	f.held = append(f.held, holders)
}

// postpone leaves a part of the state to the reader, or does it at once if f is nil.
func (f *Frozen) postpone(w *wire, part func(*wire)) {
	if f == nil {
		part(w)
		return
	}
	f.pieces, w.data = append(f.pieces, frozenPiece{slices.Clone(w.data), part}), w.data[:0]
}

// thaw must come before an arc is changed or removed. Appending needs none, since a frozen list keeps its length.
func (g *graph) thaw(n *node) {
	if n.frozen {
		if n.frozen = false; g.blocks.frozen.Load() > 0 {
			g.resizeArcs(n, cap(n.arcs))
		}
	}
}

// Chunks yields the bytes that [Load] takes, size at a time but for the last, as often as it is asked.
// Each chunk is valid until the next. It panics if size is less than 1.
func (f *Frozen) Chunks(size int) iter.Seq[[]byte] {
	if size < 1 {
		panic("alpa: a chunk needs a size of at least 1")
	}
	return func(yield func([]byte) bool) {
		var chunk []byte
		for run := range f.runs {
			for len(run) > 0 {
				n := min(len(run), size-len(chunk))
				if chunk, run = append(chunk, run[:n]...), run[n:]; len(chunk) < size {
					continue
				}
				if !yield(chunk) {
					return
				}
				chunk = chunk[:0]
			}
		}
		if len(chunk) > 0 {
			yield(chunk)
		}
	}
}

// runs yields the state in stretches of any length.
func (f *Frozen) runs(yield func([]byte) bool) {
	var (
		checksum uint32
		run      wire
	)
	emit := func(data []byte) bool {
		checksum = crc32.Update(checksum, castagnoli, data)
		return yield(data)
	}
	for _, p := range f.pieces {
		if run.data = run.data[:0]; p.later != nil {
			p.later(&run)
		}
		if !emit(p.saved) || !emit(run.data) {
			return
		}
	}
	yield(binary.BigEndian.AppendUint32(nil, checksum))
}
