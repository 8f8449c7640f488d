package alpa

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
	"slices"
)

// Frozen is an engine's state at one moment. Other goroutines may read it while the engine goes on.
//
// Arcs are most of a large graph, so they are not copied: the engine copies a list before it changes one that is frozen.
type Frozen struct {
	rest   []byte // the saved state without those lists, and without its checksum
	graphs []frozenArcs
}

// frozenArcs are one graph's lists, by node, and where each belongs in the rest.
type frozenArcs struct {
	blocks *blocks
	start  int
	after  []uint32 // bytes from the list before, or from start
	lists  [][]arc
}

// Freeze is [Engine.MarshalBinary] for large graphs: it holds the engine up for less time, and needs less memory.
// The engine keeps what it replaces until the result is closed.
func (e *Engine) Freeze() *Frozen {
	f := new(Frozen)
	f.rest = e.save(f)
	return f
}

// Close must follow the last use of Chunks.
func (f *Frozen) Close() {
	for _, g := range f.graphs {
		g.blocks.frozen.Add(-1)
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
	const nodesPerRun = PrefetchEvents
	var (
		checksum uint32
		run      []byte
		done     int
	)
	emit := func(data []byte) bool {
		checksum = crc32.Update(checksum, castagnoli, data)
		return yield(data)
	}
	for _, g := range f.graphs {
		if !emit(f.rest[done:g.start]) {
			return
		}
		done = g.start
		after := g.after
		for lists := range slices.Chunk(g.lists, nodesPerRun) {
			run = run[:0]
			for i, arcs := range lists {
				end := done + int(after[i])
				run, done = appendArcs(append(run, f.rest[done:end]...), arcs), end
			}
			if after = after[len(lists):]; !emit(run) {
				return
			}
		}
	}
	if emit(f.rest[done:]) {
		yield(binary.BigEndian.AppendUint32(nil, checksum))
	}
}
