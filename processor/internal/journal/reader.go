package journal

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"strings"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// Reader brings a state up to date from the records of the state topic.
type Reader struct {
	state  *State
	parts  []string // of the entry being read
	events []alpa.Event
	begun  bool
	joined bool // the state is known to be one that this journal led to
}

// NewReader returns a reader of the entries that follow the state, in a topic that begins at the offset start.
// It also returns the offset to read from, which is that of the state's own last entry if the topic still has it.
func NewReader(s *State, start int64) (r *Reader, from int64) {
	return &Reader{state: s, joined: s.Next <= start}, max(s.Next-1, start)
}

// Joined reports whether the records so far show that the state belongs to this journal. A checkpoint
// on disk may not, if Kafka has lost the journal's end.
func (r *Reader) Joined() bool { return r.joined }

// Read takes the next committed record, and applies its entry once that is whole.
// It passes over entries that the state already has. After an error the state is of no use.
func (r *Reader) Read(offset int64, value string) error {
	kind, in, err := unseal(value)
	switch {
	case err != nil || kind == kindProbe:
		return err
	case kind == kindEntry:
		return r.readPart(offset, in)
	case kind != kindSegment:
		return fmt.Errorf("it is %w: it is of the unknown kind %d", ErrDamaged, kind)
	}
	// Segments are written in order, so the last stands for all.
	if id, part := readSegment(in); part+1 == id.parts && id.Bytes > r.state.Shared.Bytes {
		r.state.Shared = id.Mark
	}
	return nil
}

func (r *Reader) readPart(offset int64, in *cursor) error {
	s := r.state
	commit, digest, part, parts := uint64(in.number()), uint32(in.number()), in.number(), in.number()
	switch {
	case !in.failed && commit <= s.Commit && !r.begun:
		r.joined = r.joined || commit == s.Commit && digest == s.Digest
		return nil
	case in.failed || commit != s.Commit+1 || part != int64(len(r.parts)):
		return fmt.Errorf("the journal is %w: it has part %d of commit %d where part %d of commit %d belongs",
			ErrDamaged, part, commit, len(r.parts), s.Commit+1)
	}
	r.begun = true
	if r.parts = append(r.parts, in.rest); part+1 < parts {
		return nil
	}
	entry := strings.Join(r.parts, "")
	r.parts = nil
	if crc32.Update(s.Digest, castagnoli, []byte(entry)) != digest {
		return fmt.Errorf("the journal is %w: commit %d does not follow from the state before it", ErrDamaged, commit)
	}
	if err := r.apply(&cursor{rest: entry}); err != nil {
		return fmt.Errorf("commit %d: %w", commit, err)
	}
	s.Commit, s.Digest, s.Mark = commit, digest, Mark{s.Bytes + int64(len(entry)) + entryOverhead, offset + 1}
	r.joined = true
	return nil
}

func (r *Reader) apply(in *cursor) (err error) {
	s := r.state
	var clock int64
	foreseen := len(in.rest) // bytes left where the last look ahead ended
	for in.rest != "" && err == nil {
		var steps []alpa.Step
		if len(in.rest) <= foreseen && s.Engine != nil {
			foreseen = r.foresee(*in)
		}
		switch op := in.byte(); {
		case op == opStart:
			s.Engine, err = alpa.Load([]byte(in.text()))
			s.Rewound, s.Divergence = false, nil
		case s.Engine == nil:
			in.fail()
		case op == opApply:
			steps, err = s.Engine.Apply(r.readRecord(in, &clock)...)
		case op == opStage:
			steps, err = s.Engine.Stage(r.readRecord(in, &clock)...)
		case op == opCloseWindows:
			steps = s.Engine.CloseWindows(time.Unix(0, in.number()))
		case op == opImpose:
			steps = s.Engine.Impose(readGroups(in)...)
		case op == opFlush:
			steps = s.Engine.Flush()
		case op == opRewind:
			steps = s.rewind()
		default:
			s.readPosition(op, in)
		}
		s.compareResults(steps, in)
	}
	if err == nil && (in.failed || s.Engine == nil) {
		return fmt.Errorf("it is %w", ErrDamaged)
	}
	return err
}

// compareResults sets an operation's steps beside those that were published for it.
func (s *State) compareResults(own []alpa.Step, in *cursor) {
	var results string
	if in.rest != "" && in.rest[0] == opResults {
		in.byte()
		results = in.text()
	}
	if s.Divergence == nil {
		if s.results = appendResults(s.results[:0], own); string(s.results) == results {
			return
		}
		s.Divergence = new(alpa.Divergence)
	}
	published, ok := readResults(results)
	if !ok {
		in.fail()
	}
	s.Divergence.Note(own, published)
}

func (s *State) readPosition(op byte, in *cursor) {
	topic := strings.Clone(in.text())
	switch op {
	case opTopic:
		var id broker.TopicID
		copy(id[:], in.take(int64(len(id))))
		s.Topics[topic] = id
	case opOffset:
		source := Source{topic, int32(in.number())}
		s.Offsets[source] = in.number()
	default:
		in.fail()
	}
}

// foresee shows the engine the next few small records, so that a standby is as fast as its owner. It returns the bytes left after them.
func (r *Reader) foresee(in cursor) (left int) {
	var clock int64
	for r.events = r.events[:0]; len(r.events) < alpa.PrefetchEvents && in.rest != ""; {
		left = len(in.rest)
		if op := in.byte(); op == opResults {
			in.text()
		} else if count := in.number(); op == opApply && count < alpa.PrefetchEvents {
			r.readEvents(&in, count, &clock)
		} else {
			break
		}
	}
	r.state.Engine.Prefetch(r.events)
	return left - 1
}

func (r *Reader) readRecord(in *cursor, clock *int64) []alpa.Event {
	r.events = r.events[:0]
	r.readEvents(in, in.number(), clock)
	return r.events
}

func (r *Reader) readEvents(in *cursor, count int64, clock *int64) {
	for ; count > 0 && !in.failed; count-- {
		head := in.byte()
		e := alpa.Event{Op: alpa.Op(head & eventOpBits), Source: in.text(), Target: in.text(), Weight: 1}
		if head&hasGraph != 0 {
			e.Graph = in.text()
		}
		if head&hasID != 0 {
			e.ID = in.text()
		}
		if head&hasWeight != 0 {
			var bits [8]byte
			copy(bits[:], in.take(int64(len(bits))))
			e.Weight = math.Float64frombits(binary.BigEndian.Uint64(bits[:]))
		}
		if head&hasTime != 0 {
			*clock += in.number()
			e.Time = time.Unix(0, *clock)
		}
		r.events = append(r.events, e)
	}
}
