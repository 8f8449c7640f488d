package journal

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// Writer changes a state, and notes each change in the next entry.
type Writer struct {
	state *State
	entry []byte
	time  int64 // of the entry's last event that had one
}

// NewWriter returns a writer of the entries that follow the state.
func NewWriter(s *State) *Writer { return &Writer{state: s} }

// Size is the number of bytes noted since the last Seal.
func (w *Writer) Size() int { return len(w.entry) }

// Start gives a new or rewound state its settings.
func (w *Writer) Start(options alpa.Options) (err error) {
	s := w.state
	if s.Engine == nil {
		s.Engine, err = alpa.New(options)
	} else {
		_, err = s.Engine.Restart(options)
	}
	if err == nil {
		saved, _ := s.Engine.MarshalBinary()
		s.Rewound, w.entry = false, appendText(append(w.entry, opStart), string(saved))
	}
	return err
}

// Rewind removes every node, and forgets the topics and their offsets.
func (w *Writer) Rewind() []alpa.Step {
	steps := w.state.rewind()
	w.entry = append(w.entry, opRewind)
	w.noteResults(steps)
	return steps
}

// SetTopic notes which topic a name stands for.
func (w *Writer) SetTopic(name string, id broker.TopicID) {
	if old, known := w.state.Topics[name]; !known || old != id {
		w.state.Topics[name], w.entry = id, appendTopic(w.entry, name, id)
	}
}

// SetOffset notes how far a partition has been read, and reports whether that is news.
func (w *Writer) SetOffset(source Source, offset int64) bool {
	if old, known := w.state.Offsets[source]; known && old == offset {
		return false
	}
	w.state.Offsets[source], w.entry = offset, appendOffset(w.entry, source, offset)
	return true
}

// Apply gives the engine one record, whose step goes on in the next if it is staged.
func (w *Writer) Apply(events []alpa.Event, staged bool) ([]alpa.Step, error) {
	op, apply := byte(opApply), w.state.Engine.Apply
	if staged {
		op, apply = opStage, w.state.Engine.Stage
	}
	steps, err := apply(events...)
	if err != nil {
		return nil, err
	}
	w.entry = appendNumber(append(w.entry, op), int64(len(events)))
	for i := range events {
		w.appendEvent(&events[i])
	}
	w.noteResults(steps)
	return steps, nil
}

func (w *Writer) noteResults(steps []alpa.Step) {
	s := w.state
	if s.results = appendResults(s.results[:0], steps); len(s.results) > 0 {
		w.entry = append(appendNumber(append(w.entry, opResults), int64(len(s.results))), s.results...)
	}
}

func (w *Writer) appendEvent(e *alpa.Event) {
	head := len(w.entry)
	b := appendText(appendText(append(w.entry, byte(e.Op)), e.Source), e.Target)
	if e.Graph != "" {
		b[head] |= hasGraph
		b = appendText(b, e.Graph)
	}
	if e.ID != "" {
		b[head] |= hasID
		b = appendText(b, e.ID)
	}
	if e.Op == alpa.AddEdge && e.Weight != 1 {
		b[head] |= hasWeight
		b = binary.BigEndian.AppendUint64(b, math.Float64bits(e.Weight))
	}
	if !e.Time.IsZero() {
		b[head] |= hasTime
		at := e.Time.UnixNano()
		b, w.time = appendNumber(b, at-w.time), at
	}
	w.entry = b
}

// CloseWindows is the engine's. When that happens depends on the wall clock, which is why it is noted.
func (w *Writer) CloseWindows(now time.Time) []alpa.Step {
	return w.noteClosed(w.state.Engine.CloseWindows(now), appendNumber([]byte{opCloseWindows}, now.UnixNano()))
}

// Flush is the engine's.
func (w *Writer) Flush() []alpa.Step { return w.noteClosed(w.state.Engine.Flush(), []byte{opFlush}) }

func (w *Writer) noteClosed(steps []alpa.Step, op []byte) []alpa.Step {
	if len(steps) > 0 {
		w.entry = append(w.entry, op...)
		w.noteResults(steps)
	}
	return steps
}

// Seal ends the entry, and hands it over as record values of about partBytes at most, each valid during its call.
func (w *Writer) Seal(partBytes int, emit func(value []byte)) {
	s, rest := w.state, w.entry
	s.Commit, s.Digest, s.Bytes = s.Commit+1, crc32.Update(s.Digest, castagnoli, rest), s.Bytes+int64(len(rest))+entryOverhead
	if w.entry, w.time = rest[:0], 0; cap(w.entry) > 32<<20 {
		w.entry = nil
	}
	step := partBytes - frameBytes
	parts := max((len(rest)+step-1)/step, 1)
	value := make([]byte, 0, min(len(rest), step)+frameBytes)
	for part := range parts {
		n := min(len(rest), step)
		emit(seal(append(begin(value, kindEntry, int64(s.Commit), int64(s.Digest), int64(part), int64(parts)), rest[:n]...)))
		rest = rest[n:]
	}
}
