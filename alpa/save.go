package alpa

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// saveNodes writes what loadNode reads. Nodes are most of a state, and saving holds
// the engine up, so they have a way of their own that hardly branches.
func (g *graph) saveNodes(w *wire) {
	if w.frozen != nil && g.isCarved() {
		g.freezeNodes(w)
		return
	}
	data := w.data
	for u := range g.nodes {
		if u%PrefetchEvents == 0 {
			g.touchNodes(u)
		}
		data = appendArcs(g.appendNode(data, u), g.nodes[u].arcs)
	}
	w.data = data
}

// freezeNodes leaves the arcs where they are.
func (g *graph) freezeNodes(w *wire) {
	const nodesPerPiece = 4096
	w.frozen.hold(&g.blocks.frozen)
	var scratch []byte
	for first := 0; first < len(g.nodes); first += nodesPerPiece {
		count := min(nodesPerPiece, len(g.nodes)-first)
		ends, lists := make([]uint32, count+1), make([][]arc, count)
		scratch = scratch[:0]
		for i := range count {
			n := &g.nodes[first+i]
			scratch = g.appendNode(scratch, first+i)
			ends[i+1], lists[i], n.frozen = uint32(len(scratch)), n.arcs, true
		}
		nodes := slices.Clone(scratch)
		w.frozen.postpone(w, func(w *wire) {
			for i, arcs := range lists {
				w.data = appendArcs(append(w.data, nodes[ends[i]:ends[i+1]]...), arcs)
			}
		})
	}
}

// appendNode writes all but the arcs.
func (g *graph) appendNode(data []byte, u int) []byte {
	if u%PrefetchEvents == 0 {
		for _, name := range g.names[u:min(u+PrefetchEvents, len(g.names))] {
			g.fetched += touchName(name)
		}
	}
	n, s := &g.nodes[u], &g.standings[u]
	data = append(binary.AppendUvarint(data, uint64(len(g.names[u]))), g.names[u]...)
	data = append(data, byte(oneIf(n.active)|oneIf(n.declared)<<1|oneIf(s.published)<<2|oneIf(s.moved)<<3))
	data = slices.Grow(data, 8*binary.MaxVarintLen64)
	at, room := len(data), data[:cap(data)]
	for _, field := range [...]int64{n.slack, n.rank, s.origin, s.joined, s.appeared, int64(n.parent), int64(s.life)} {
		at += putUvarint(room[at:], uint64(field<<1^field>>63))
	}
	return room[:at]
}

func appendArcs(data []byte, arcs []arc) []byte {
	data = slices.Grow(data, (2+len(arcs))*binary.MaxVarintLen64)
	at, room := len(data), data[:cap(data)]
	at += putUvarint(room[at:], uint64(len(arcs)))
	return room[:at+putArcs(room[at:], arcs)]
}

// putArcs writes each arc as twice its end, plus one if a weight follows.
// Otherwise the weight is that of the arc before, or 1 for the first.
func putArcs(room []byte, arcs []arc) (at int) {
	weight := float32(1)
	for _, a := range arcs {
		if a.weight == weight && a.to < 1<<20 {
			code := uint32(a.to) << 1
			length := 1 + oneIf(code >= 1<<7) + oneIf(code >= 1<<14)
			binary.LittleEndian.PutUint32(room[at:], code&0x7f|code<<1&0x7f00|code<<2&0x7f0000|0x8080>>(8*(3-length)&31))
			at += int(length)
			continue
		}
		at += putUvarint(room[at:], uint64(a.to)<<1|uint64(oneIf(a.weight != weight)))
		if a.weight != weight {
			weight = a.weight
			at += putUvarint(room[at:], uint64(bits.ReverseBytes32(math.Float32bits(weight))))
		}
	}
	return at
}

// putUvarint is binary.PutUvarint without a loop. It may spoil the eight bytes from the start.
func putUvarint(room []byte, x uint64) int {
	if x >= 1<<56 {
		return binary.PutUvarint(room, x)
	}
	length := (bits.Len64(x|1) + 6) / 7
	x = x&0xfffffff | x<<4&0xfffffff_00000000
	x = x&0x3fff_00003fff | x<<2&0x3fff0000_3fff0000
	x = x&0x7f007f_007f007f | x<<1&0x7f007f00_7f007f00
	binary.LittleEndian.PutUint64(room, x|0x80808080_808080>>(8*(8-length)&63))
	return length
}
