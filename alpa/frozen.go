package alpa

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
)

// Frozen is an engine's state at one moment. Other goroutines may read it while the engine goes on.
//
// Arcs are most of a large graph, so they are not copied: the engine copies a list before it changes one that is frozen.
type Frozen struct {
	pieces []frozenPiece
	blocks []*blocks // of the graphs whose lists it has
}

// frozenPiece is a stretch of the saved state. Small ones fit the heap's gaps, where one buffer would enlarge it.
type frozenPiece struct {
	rest  []byte   // all but the lists
	after []uint32 // bytes of the rest from each list to the next; the first counts from start
	start int
	lists [][]arc
}

const nodesPerPiece = 4096

// Freeze is [Engine.MarshalBinary] for large graphs: it holds the engine up for less time, and needs less memory.
// The engine keeps what it replaces until the result is closed.
func (e *Engine) Freeze() *Frozen {
	f := new(Frozen)
	rest := e.save(f)
	f.pieces = append(f.pieces, frozenPiece{rest: rest})
	return f
}

// Close must follow the last use of Chunks.
func (f *Frozen) Close() {
	for _, b := range f.blocks {
		b.frozen.Add(-1)
	}
	*f = Frozen{}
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
		run      []byte
	)
	emit := func(data []byte) bool {
		checksum = crc32.Update(checksum, castagnoli, data)
		return yield(data)
	}
	for _, p := range f.pieces {
		rest := p.rest[p.start:]
		run = run[:0]
		for i, arcs := range p.lists {
			run, rest = appendArcs(append(run, rest[:p.after[i]]...), arcs), rest[p.after[i]:]
		}
		if !emit(p.rest[:p.start]) || !emit(run) || !emit(rest) {
			return
		}
	}
	yield(binary.BigEndian.AppendUint32(nil, checksum))
}
