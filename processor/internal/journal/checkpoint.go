package journal

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"slices"
)

// Checkpoint is a position, with an engine's state that is read in chunks and never held whole.
type Checkpoint struct {
	Position
	Engine func(size int) iter.Seq[[]byte] // yields chunks of that size, but for the last

	// Known once the state has been read to its end.
	size     int
	checksum uint32
}

func (c *Checkpoint) head() []byte { return appendText(nil, string(c.Encode())) }

// Chunks is Engine, and measures the state on the way. The position must not change afterwards.
func (c *Checkpoint) Chunks(size int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		total, checksum := 0, crc32.Checksum(c.head(), castagnoli)
		for chunk := range c.Engine(size) {
			if total, checksum = total+len(chunk), crc32.Update(checksum, castagnoli, chunk); !yield(chunk) {
				return
			}
		}
		c.size, c.checksum = total, checksum
	}
}

// Size is the number of bytes of the engine's state.
func (c *Checkpoint) Size() int {
	if c.size == 0 {
		c.Chunks(64 << 10)(func([]byte) bool { return true })
	}
	return c.size
}

// Segments yields the checkpoint as record values of partBytes at most, each valid until the next.
func (c *Checkpoint) Segments(partBytes int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		head, step := c.head(), partBytes-frameBytes
		part, parts := int64(0), int64((len(head)+step-1)/step+(c.Size()+step-1)/step)
		var value []byte
		for _, pieces := range []iter.Seq[[]byte]{slices.Chunk(head, step), c.Engine(step)} {
			for piece := range pieces {
				value = seal(append(begin(value, kindSegment, c.Bytes, c.Next, int64(c.checksum), part, parts), piece...))
				if part++; !yield(value) {
					return
				}
			}
		}
	}
}

// identity tells checkpoints apart, since a frozen worker's segments may come between its successor's.
type identity struct {
	Mark
	checksum, parts int64
}

func readSegment(in *cursor) (id identity, part int64) {
	id.Bytes, id.Next, id.checksum = in.number(), in.number(), in.number()
	part, id.parts = in.number(), in.number()
	return id, part
}

// Catalogue finds the checkpoints among the records of the state topic. The zero value is empty.
type Catalogue struct {
	found map[identity]*Listed
}

// Listed is a checkpoint whose segments lie from offset From up to To.
type Listed struct {
	identity
	From, To int64
	seen     int64
	size     int
}

// Read takes the next committed record.
func (c *Catalogue) Read(offset int64, value string) error {
	kind, in, err := unseal(value)
	if errors.Is(err, ErrDamaged) {
		return nil // it matters only after the checkpoint, where a Reader finds it
	} else if err != nil || kind != kindSegment {
		return err
	}
	id, part := readSegment(in)
	if c.found == nil {
		c.found = map[identity]*Listed{}
	}
	if c.found[id] == nil {
		c.found[id] = &Listed{identity: id, From: offset}
	}
	// A segment that was sent twice is passed over.
	if l := c.found[id]; part == l.seen && !in.failed {
		l.seen, l.size, l.To = l.seen+1, l.size+len(in.rest), offset+1
	}
	return nil
}

// Whole lists the checkpoints that have all their segments, newest first.
func (c *Catalogue) Whole() (whole []*Listed) {
	for _, l := range c.found {
		if l.seen == l.parts && l.seen > 0 {
			whole = append(whole, l)
		}
	}
	slices.SortFunc(whole, func(a, b *Listed) int { return cmp.Or(cmp.Compare(b.Bytes, a.Bytes), cmp.Compare(b.To, a.To)) })
	return whole
}

// Size is the checkpoint's number of bytes.
func (l *Listed) Size() int { return l.size }

// Load returns the checkpoint's state. scan must visit the records from From up to To again.
func (l *Listed) Load(scan func(visit func(value string)) error) (*State, error) {
	data, seen := make([]byte, 0, l.size), int64(0)
	err := scan(func(value string) {
		if kind, in, err := unseal(value); err == nil && kind == kindSegment {
			if id, part := readSegment(in); id == l.identity && part == seen {
				data, seen = append(data, in.rest...), seen+1
			}
		}
	})
	if err != nil {
		return nil, err
	}
	head := &cursor{rest: string(data[:min(len(data), frameBytes)])}
	length := head.number()
	start := int64(min(len(data), frameBytes) - len(head.rest))
	if int64(crc32.Checksum(data, castagnoli)) != l.checksum || head.failed || length < 0 || length > int64(len(data))-start {
		return nil, fmt.Errorf("the checkpoint at offset %d is %w", l.From, ErrDamaged)
	}
	return Restore(data[start:start+length], data[start+length:])
}
