// Package journal is the format of the state topic. Each transaction writes one
// entry: everything that was done to the state, in order, and a digest of the results.
// docs/storage.md describes the bytes.
package journal

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

const version = 1

// The operations of an entry. Their numbers are stored.
const (
	opStart        = 1 // the state to begin from
	opTopic        = 2 // a topic's id
	opOffset       = 3 // the next offset of an input partition
	opApply        = 4
	opStage        = 5
	opCloseWindows = 6
	opFlush        = 7
	opDigest       = 8 // ends the entry
)

// An event begins with its op and these bits, which say what follows its two ends.
const (
	eventOpBits = 0x07
	hasGraph    = 0x08
	hasID       = 0x10
	hasWeight   = 0x20
	hasTime     = 0x40
)

// ErrDamaged is wrapped by errors about bytes that are not what was written.
var ErrDamaged = errors.New("damaged")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Source is an input partition.
type Source struct {
	Topic     string
	Partition int32
}

// Position is all that a shard has besides its engine.
type Position struct {
	Commit  uint64 // counts entries from 1
	Digest  uint32 // of all results so far
	Next    int64  // no later entry is before this offset of the state topic
	Topics  map[string]broker.TopicID
	Offsets map[Source]int64
}

// State is a shard's state. It changes through a Writer or a Reader alone, so that both make the same of it.
type State struct {
	Engine *alpa.Engine // nil before the first entry
	Position
	hashed []byte
}

// NewState returns the state before the first entry.
func NewState() *State {
	return &State{Position: Position{Topics: map[string]broker.TopicID{}, Offsets: map[Source]int64{}}}
}

// digest takes in the values of results and not their JSON, which a later release may extend.
func (s *State) digest(steps []alpa.Step) {
	for i := range steps {
		step := &steps[i]
		if len(step.Changes)+len(step.Memberships) == 0 {
			continue
		}
		b := appendNumber(appendText(s.hashed[:0], step.Graph), step.Number)
		for _, c := range step.Changes {
			b = appendNumber(appendNumber(appendText(b, string(c.Type)), c.Seq), c.Community)
			for _, sizes := range [...][]alpa.Size{c.From, c.Into} {
				b = appendNumber(b, int64(len(sizes)))
				for _, size := range sizes {
					b = appendNumber(appendNumber(b, size.Community), int64(size.Size))
				}
			}
		}
		for _, m := range step.Memberships {
			if m.Removed {
				m.Community = -1
			}
			b = appendNumber(appendText(b, m.Node), m.Community)
		}
		s.Digest, s.hashed = crc32.Update(s.Digest, castagnoli, b), b
	}
}

// Clone returns a copy that later changes leave alone.
func (p Position) Clone() Position {
	p.Topics, p.Offsets = maps.Clone(p.Topics), maps.Clone(p.Offsets)
	return p
}

// Encode returns the position as a checkpoint stores it.
func (p Position) Encode() []byte {
	b := appendNumber(appendNumber(appendNumber([]byte{version}, int64(p.Commit)), int64(p.Digest)), p.Next)
	for _, name := range slices.Sorted(maps.Keys(p.Topics)) {
		b = appendTopic(b, name, p.Topics[name])
	}
	for _, source := range slices.SortedFunc(maps.Keys(p.Offsets), func(a, b Source) int {
		return cmp.Or(cmp.Compare(a.Topic, b.Topic), cmp.Compare(a.Partition, b.Partition))
	}) {
		b = appendOffset(b, source, p.Offsets[source])
	}
	return seal(b)
}

// Restore returns the state that a checkpoint holds.
func Restore(position, engine []byte) (*State, error) {
	in, err := unseal(string(position))
	if err != nil {
		return nil, err
	}
	s := NewState()
	s.Commit, s.Digest, s.Next = uint64(in.number()), uint32(in.number()), in.number()
	for in.rest != "" {
		s.readPosition(in.byte(), in)
	}
	if in.failed {
		return nil, fmt.Errorf("its position is %w", ErrDamaged)
	}
	if s.Engine, err = alpa.Load(engine); errors.Is(err, alpa.ErrDamaged) {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return s, err
}

func appendTopic(b []byte, name string, id broker.TopicID) []byte {
	return append(appendText(append(b, opTopic), name), id[:]...)
}

func appendOffset(b []byte, source Source, offset int64) []byte {
	return appendNumber(appendNumber(appendText(append(b, opOffset), source.Topic), int64(source.Partition)), offset)
}

// seal ends bytes that begin with the version with their checksum.
func seal(b []byte) []byte { return binary.BigEndian.AppendUint32(b, crc32.Checksum(b, castagnoli)) }

// unseal checks both, and returns what is between them.
func unseal(data string) (*cursor, error) {
	end := len(data) - 4
	if end < 1 || crc32.Checksum([]byte(data[:end]), castagnoli) != binary.BigEndian.Uint32([]byte(data[end:])) {
		return nil, fmt.Errorf("it is %w or was not written by alpa: its checksum differs", ErrDamaged)
	}
	if data[0] != version {
		return nil, fmt.Errorf("it has format version %d and this release reads %d: use a newer release", data[0], version)
	}
	return &cursor{rest: data[1:end]}, nil
}
