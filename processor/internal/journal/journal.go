// Package journal is the format of the state topic. Each transaction writes one entry: everything that
// was done to the state, in order, and what that published. Checkpoints lie between the entries.
// docs/storage.md describes the bytes.
package journal

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// The operations of an entry. Their numbers are stored.
const (
	opStart        = 1 // the state to begin from
	opTopic        = 2 // a topic's id
	opOffset       = 3 // the next offset of an input partition
	opApply        = 4
	opStage        = 5
	opCloseWindows = 6
	opFlush        = 7
	opResults      = 8 // of the operation before, if it had any
	opRewind       = 9
)

// An event begins with its op and these bits, which say what follows its two ends.
const (
	eventOpBits = 0x07
	hasGraph    = 0x08
	hasID       = 0x10
	hasWeight   = 0x20
	hasTime     = 0x40
)

// entryOverhead is what an entry costs beyond its bytes: a batch and a marker.
const entryOverhead = 200

// Source is an input partition.
type Source struct {
	Topic     string
	Partition int32
}

// Mark is a place between two entries.
type Mark struct {
	Bytes int64 // of all entries before it, with their overhead
	Next  int64 // no later entry is before this offset of the state topic
}

// Position is all that a shard has besides its engine.
type Position struct {
	Commit uint64 // counts entries from 1
	Digest uint32 // of all entries so far
	Mark
	Shared Mark // of the newest checkpoint that is known to be in the state topic
	// Rewound says that the graphs are empty, and that the next owner may bring other settings.
	Rewound bool
	Topics  map[string]broker.TopicID
	Offsets map[Source]int64
}

// State is a shard's state. It changes through a Writer or a Reader alone, so that both make the same of it.
type State struct {
	Engine *alpa.Engine // nil before the first entry
	Position
	// Divergence is set once an entry has given other results than were published, as after a change of the method.
	// The engine must then resume from it before the state is written to or saved.
	Divergence *alpa.Divergence

	results []byte
}

// NewState returns the state before the first entry.
func NewState() *State {
	return &State{Position: Position{Topics: map[string]broker.TopicID{}, Offsets: map[Source]int64{}}}
}

func (s *State) rewind() []alpa.Step {
	steps, _ := s.Engine.Restart(s.Engine.Options()) // its own options are valid
	clear(s.Topics)
	clear(s.Offsets)
	s.Rewound = true
	return steps
}

// Clone returns a copy that later changes leave alone.
func (p Position) Clone() Position {
	p.Topics, p.Offsets = maps.Clone(p.Topics), maps.Clone(p.Offsets)
	return p
}

// Encode returns the position as a checkpoint stores it.
func (p Position) Encode() []byte {
	b := begin(nil, kindPosition, int64(p.Commit), int64(p.Digest), p.Bytes, p.Next, p.Shared.Bytes, p.Shared.Next, map[bool]int64{true: 1}[p.Rewound])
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

// ReadPosition is the reverse of Encode.
func ReadPosition(data []byte) (Position, error) {
	kind, in, err := unseal(string(data))
	if err != nil {
		return Position{}, err
	}
	s := NewState()
	s.Commit, s.Digest = uint64(in.number()), uint32(in.number())
	s.Mark, s.Shared = Mark{in.number(), in.number()}, Mark{in.number(), in.number()}
	s.Rewound = in.number() != 0
	for in.rest != "" {
		s.readPosition(in.byte(), in)
	}
	if in.failed || kind != kindPosition {
		return Position{}, fmt.Errorf("its position is %w", ErrDamaged)
	}
	return s.Position, nil
}

// Restore returns the state that a checkpoint holds.
func Restore(position, engine []byte) (s *State, err error) {
	s = new(State)
	if s.Position, err = ReadPosition(position); err == nil {
		s.Engine, err = alpa.Load(engine)
	}
	if errors.Is(err, alpa.ErrDamaged) {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	} else if err != nil {
		return nil, err
	}
	return s, nil
}

func appendTopic(b []byte, name string, id broker.TopicID) []byte {
	return append(appendText(append(b, opTopic), name), id[:]...)
}

func appendOffset(b []byte, source Source, offset int64) []byte {
	return appendNumber(appendNumber(appendText(append(b, opOffset), source.Topic), int64(source.Partition)), offset)
}
