package alpa

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// wire either saves or loads the values that it is shown, so that one list of
// fields serves both directions. After a failure it loads zeros.
type wire struct {
	data    []byte // what has been saved, or what is left to load
	loading bool
	failed  bool
	frozen  *Frozen // if set, it takes the large parts
}

func (w *wire) check(ok bool) {
	if !ok {
		w.failed, w.data = true, nil
	}
}

func (w *wire) unsigned(x uint64) uint64 {
	if !w.loading {
		at, room := len(w.data), slices.Grow(w.data, binary.MaxVarintLen64)
		w.data = room[:at+putUvarint(room[at:cap(room)], x)]
		return x
	}
	x, n := binary.Uvarint(w.data)
	if w.check(n > 0); w.failed {
		return 0
	}
	w.data = w.data[n:]
	return x
}

// number transfers an integer as a zigzag varint.
func number[T ~int | ~int32 | ~int64 | ~uint64](w *wire, field *T) {
	x := int64(*field)
	zigzag := w.unsigned(uint64(x<<1 ^ x>>63))
	*field = T(int64(zigzag>>1) ^ -int64(zigzag&1))
}

// float transfers the bits in reverse order of bytes, which makes round numbers short.
func (w *wire) float(field *float64) {
	*field = math.Float64frombits(bits.ReverseBytes64(w.unsigned(bits.ReverseBytes64(math.Float64bits(*field)))))
}

func (w *wire) flags(fields ...*bool) {
	var set uint64
	for i, field := range fields {
		if *field {
			set |= 1 << i
		}
	}
	set = w.unsigned(set)
	for i, field := range fields {
		*field = set>>i&1 == 1
	}
}

// length transfers a count of things that take at least a byte each, which bounds what loading allocates.
func (w *wire) length(n int) int {
	count := w.unsigned(uint64(n))
	if w.loading {
		if w.check(count <= uint64(len(w.data))); w.failed {
			return 0
		}
	}
	return int(count)
}

func (w *wire) text(field *string) {
	n := w.length(len(*field))
	if w.loading {
		*field, w.data = string(w.data[:n]), w.data[n:]
	} else {
		w.data = append(w.data, *field...)
	}
}

// table transfers the length of a list; the caller transfers the entries.
func table[T any](w *wire, list *[]T) {
	if n := w.length(len(*list)); w.loading {
		*list = make([]T, n)
	}
}

// index transfers a number from least up to, but not including, end.
func (w *wire) index(field *int32, least int32, end int) {
	number(w, field)
	if w.loading {
		w.check(*field >= least && int(*field) < end)
	}
}

func (w *wire) indexes(list *[]int32, end int) {
	table(w, list)
	for i := range *list {
		w.index(&(*list)[i], 0, end)
	}
}

// loadArcs reads what putArcs wrote.
func (w *wire) loadArcs(into *block, nodes int) []arc {
	count := w.length(0)
	list, weight := into.copyOf(nil, count), float32(1)
	for range count {
		code := w.unsigned(0)
		if code&1 == 1 {
			weight = math.Float32frombits(bits.ReverseBytes32(uint32(w.unsigned(0))))
		}
		w.check(code>>1 < uint64(nodes))
		list = append(list, arc{int32(code >> 1), weight})
	}
	return list
}
