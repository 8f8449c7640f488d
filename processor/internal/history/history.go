// Package history keeps the latest life-cycle events as they were published, for the API.
package history

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

const (
	// bytesPerEvent bounds the mean, since one split can name a million communities.
	bytesPerEvent = 1 << 10
	// patience is how long Of waits for an event that may have left the topic before it was read.
	patience = time.Second
)

var errBehind = errors.New("the worker is still reading its history of life-cycle events: ask again, or see its log")

// Event is a life-cycle event. It never changes.
type Event struct {
	JSON       string
	Graph      string
	Step, Seq  int64
	Time       time.Time
	Type       alpa.ChangeType
	From, Into []alpa.Size

	partition int32
	offset    int64
}

// MarshalJSON returns the record as it was published.
func (e *Event) MarshalJSON() ([]byte, error) { return []byte(e.JSON), nil }

// Community is the one born, dead, surviving or resized, which comes first in its lists.
func (e *Event) Community() int64 {
	if len(e.Into) > 0 {
		return e.Into[0].Community
	}
	return e.From[0].Community
}

// Names reports whether the event is about a community.
func (e *Event) Names(id int64) bool {
	is := func(s alpa.Size) bool { return s.Community == id }
	return slices.ContainsFunc(e.From, is) || slices.ContainsFunc(e.Into, is)
}

// Hubs are those of [Event.Community].
func (e *Event) Hubs() []string {
	_, _, change, _ := codec.ParseChange([]byte(e.JSON)) // it was parsed once already
	return change.Hubs
}

func parse(value string, partition int32, offset int64) (*Event, error) {
	e := &Event{partition: partition, offset: offset}
	if err := json.Unmarshal([]byte(value), &struct {
		Graph      *string
		Step, Seq  *int64
		Time       *time.Time
		Type       *alpa.ChangeType
		From, Into *[]alpa.Size
	}{&e.Graph, &e.Step, &e.Seq, &e.Time, &e.Type, &e.From, &e.Into}); err != nil {
		return nil, err
	}
	if e.Seq < 1 || len(e.From)+len(e.Into) == 0 || strings.ContainsAny(value, "\r\n") {
		return nil, fmt.Errorf("%.100q is no life-cycle event", value)
	}
	e.JSON = strings.Clone(value)
	return e, nil
}

// History holds the latest events of all graphs. It is safe for concurrent use, and no reader holds up a writer.
type History struct {
	limit  int
	behind atomic.Int32 // readers that are not at their partition's end

	mutex   sync.Mutex
	events  []*Event // only appended to and cut at the front, so that readers can keep a slice of it
	dropped uint64
	bytes   int
	offsets map[int32]int64  // by partition, after its last event
	reached map[string]int64 // by graph, the seq that nobody need wait for
	grown   chan struct{}    // closed at the next event; nil while nobody waits
}

// New returns a history of up to limit events.
func New(limit int) *History {
	return &History{limit: limit, offsets: map[int32]int64{}, reached: map[string]int64{}}
}

// Off reports whether it keeps no events.
func (h *History) Off() bool { return h.limit == 0 }

// AddSteps takes events straight from an engine.
func (h *History) AddSteps(steps []alpa.Step) {
	for i := range steps {
		step := &steps[i]
		for _, c := range step.Changes {
			h.add(&Event{
				JSON: string(codec.AppendChange(nil, step, &c)), Graph: step.Graph, Step: step.Number, Seq: c.Seq, Time: step.Time,
				Type: c.Type, From: slices.Clone(c.From), Into: slices.Clone(c.Into),
			})
		}
	}
}

func (h *History) add(e *Event) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.events, h.bytes, h.reached[e.Graph] = append(h.events, e), h.bytes+len(e.JSON), max(h.reached[e.Graph], e.Seq)
	h.offsets[e.partition] = e.offset + 1
	for len(h.events) > h.limit || h.bytes > h.limit*bytesPerEvent && len(h.events) > 1 {
		h.events, h.bytes, h.dropped = h.events[1:], h.bytes-len(h.events[0].JSON), h.dropped+1
	}
	if h.grown != nil {
		close(h.grown)
		h.grown = nil
	}
}

// Since returns the events of all graphs from a position on, or from the oldest that is kept.
// The channel is closed once there is one at the position next.
func (h *History) Since(position uint64) (events []*Event, next uint64, grown <-chan struct{}) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.grown == nil {
		h.grown = make(chan struct{})
	}
	next = h.dropped + uint64(len(h.events))
	return h.events[min(max(position, h.dropped), next)-h.dropped:], next, h.grown
}

// Of returns a graph's events up to a seq, oldest first, as far back as they have no gap.
// The topic is read a moment after its commit, so it waits briefly for the last.
func (h *History) Of(ctx context.Context, graph string, seq int64) (events []*Event, err error) {
	if err := h.await(ctx, graph, seq); err != nil {
		return nil, err
	}
	all, _, _ := h.Since(0)
	for _, e := range all {
		if e.Graph != graph || e.Seq > seq {
			continue
		}
		if n := len(events); n > 0 && e.Seq != events[n-1].Seq+1 {
			events = events[:0]
		}
		events = append(events, e)
	}
	return events, nil
}

func (h *History) await(ctx context.Context, graph string, seq int64) error {
	timeout := time.After(patience)
	for !h.Off() {
		_, _, grown := h.Since(0)
		h.mutex.Lock()
		reached := h.reached[graph]
		h.mutex.Unlock()
		if reached >= seq {
			break
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return errBehind
		case <-timeout:
			if h.behind.Load() > 0 {
				return errBehind
			}
			h.mutex.Lock()
			h.reached[graph] = max(h.reached[graph], seq)
			h.mutex.Unlock()
			return nil
		}
	}
	return nil
}
