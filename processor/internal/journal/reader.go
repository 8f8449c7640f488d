package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// ErrDiverged is wrapped by the error of Read when an entry gives other results than it did when it was written.
var ErrDiverged = errors.New("its results differ from those that were published")

// Reader brings a state up to date from the records of the state topic.
type Reader struct {
	state  *State
	parts  []string // of the entry being read
	events []alpa.Event
	begun  bool
}

// NewReader returns a reader of the entries that follow the state.
func NewReader(s *State) *Reader { return &Reader{state: s} }

// Read takes the next committed record, and applies its entry once that is whole.
// It passes over entries that the state already has. After an error the state is of no use.
func (r *Reader) Read(offset int64, value string) error {
	in, err := unseal(value)
	if err != nil {
		return err
	}
	commit, part, parts := uint64(in.number()), in.number(), in.number()
	switch {
	case !in.failed && commit <= r.state.Commit && !r.begun:
		return nil
	case in.failed || commit != r.state.Commit+1 || part != int64(len(r.parts)):
		return fmt.Errorf("the journal is %w: it has part %d of commit %d where part %d of commit %d belongs",
			ErrDamaged, part, commit, len(r.parts), r.state.Commit+1)
	}
	r.begun = true
	if r.parts = append(r.parts, in.rest); part+1 < parts {
		return nil
	}
	entry := strings.Join(r.parts, "")
	r.parts = nil
	if err := r.apply(&cursor{rest: entry}); err != nil {
		return fmt.Errorf("commit %d: %w", commit, err)
	}
	r.state.Commit, r.state.Next = commit, offset+1
	return nil
}

func (r *Reader) apply(in *cursor) (err error) {
	s := r.state
	var clock int64
	for !in.failed && err == nil {
		var steps []alpa.Step
		switch op := in.byte(); {
		case op == opStart:
			s.Engine, err = alpa.Load([]byte(in.text()))
		case s.Engine == nil:
			in.fail()
		case op == opApply:
			steps, err = s.Engine.Apply(r.readEvents(in, &clock)...)
		case op == opStage:
			steps, err = s.Engine.Stage(r.readEvents(in, &clock)...)
		case op == opCloseWindows:
			steps = s.Engine.CloseWindows(time.Unix(0, in.number()))
		case op == opFlush:
			steps = s.Engine.Flush()
		case op != opDigest:
			s.readPosition(op, in)
		case in.number() != int64(s.Digest):
			return ErrDiverged
		case in.failed || in.rest != "":
			in.fail()
		default:
			return nil
		}
		s.digest(steps)
	}
	if err != nil {
		return err
	}
	return fmt.Errorf("it is %w", ErrDamaged)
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

func (r *Reader) readEvents(in *cursor, clock *int64) []alpa.Event {
	r.events = r.events[:0]
	for count := in.number(); count > 0 && !in.failed; count-- {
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
	return r.events
}
