// Package input reads and decodes records ahead of the engine, from partitions
// or files, and puts them in one order.
package input

import (
	"container/heap"
	"context"
	"sync"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
)

// Record is a decoded record, or a bad one.
type Record struct {
	codec.Record
	Bad   *Bad
	first int   // of its events, among its chunk's
	order int64 // its event time, or the least value if it should not wait
	next  int64 // the lane's position after it
}

// Bad is a record that was refused.
type Bad struct {
	Err       error // names the place, the cause and the remedy
	Cause     error // without the place
	Partition broker.Partition
	Raw       broker.Record
}

// Lane is one partition, or a series of files.
type Lane struct {
	Partition broker.Partition
	Position  int64 // everything before this offset has been taken
	End       int64 // the partition's stable end when it was last read

	queue    []*chunk
	at       int // in the first chunk
	spare    chan *chunk
	caughtUp bool // it had no more when it was last read
	rank     int
}

// Lag is the number of offsets known to be left.
func (l *Lane) Lag() int64 { return max(l.End-l.Position, 0) }

func (l *Lane) head() *Record { return &l.queue[0].records[l.at] }

// Merger orders the records of its lanes by event time. It waits for a lane only while that has lag.
// Each lane reads ahead by a fixed number of chunks, which bounds memory under any backlog.
type Merger struct {
	Lanes    []*Lane
	Screen   Screen // if set, for the partitions added after that
	Registry RegistryWait

	ctx      context.Context
	cancel   context.CancelFunc
	readers  sync.WaitGroup
	arrivals chan Arrival
	ready    laneHeap // lanes with a record
	awaited  int      // lanes with lag and no record
	finished int
	err      error
}

// Arrival is a piece of input for Accept.
type Arrival struct {
	lane  *Lane
	chunk *chunk
}

// NewMerger returns a merger without lanes. They stop reading when the context ends, or at Close.
func NewMerger(ctx context.Context) *Merger {
	m := &Merger{arrivals: make(chan Arrival, 64)}
	m.ctx, m.cancel = context.WithCancel(ctx)
	return m
}

// Close stops the lanes, and waits for those that read Kafka.
func (m *Merger) Close() {
	m.cancel()
	m.readers.Wait()
}

func (m *Merger) addLane(lane *Lane, chunkEvents int) *feed {
	lane.rank, lane.spare = len(m.Lanes), make(chan *chunk, chunksAhead)
	for range chunksAhead - 1 {
		lane.spare <- new(chunk)
	}
	m.Lanes = append(m.Lanes, lane)
	m.awaited++
	return &feed{merger: m, lane: lane, limit: chunkEvents, chunk: new(chunk)}
}

// Arrivals delivers what the lanes have read.
func (m *Merger) Arrivals() <-chan Arrival { return m.arrivals }

// Accept takes in an arrival.
func (m *Merger) Accept(a Arrival) {
	lane := a.lane
	lane.End = a.chunk.end
	if lane.queue = append(lane.queue, a.chunk); len(lane.queue) > 1 {
		return
	}
	if !lane.caughtUp {
		m.awaited--
	}
	if m.seek(lane) {
		heap.Push(&m.ready, lane)
	}
}

// Poll accepts what has arrived, without waiting.
func (m *Merger) Poll() {
	for range len(m.arrivals) {
		m.Accept(<-m.arrivals)
	}
}

// seek passes the chunks that are used up, and reports whether the lane has a record.
func (m *Merger) seek(lane *Lane) bool {
	for len(lane.queue) > 0 {
		c := lane.queue[0]
		if lane.at < len(c.records) {
			return true
		}
		lane.Position, lane.caughtUp = max(lane.Position, c.next), c.caughtUp || c.last
		if c.err != nil && m.err == nil {
			m.err = c.err
		}
		if c.last {
			m.finished++
		}
		lane.queue, lane.at = append(lane.queue[:0], lane.queue[1:]...), 0
		lane.spare <- c
	}
	if !lane.caughtUp {
		m.awaited++
	}
	return false
}

// Peek returns the next record, which is valid until Advance, or nil if there is none yet.
func (m *Merger) Peek() *Record {
	if m.awaited > 0 || len(m.ready) == 0 || m.err != nil {
		return nil
	}
	return m.ready[0].head()
}

// Upcoming returns the events from the record that Peek returned on, for [alpa.Engine.Prefetch], unless it has just done so.
func (m *Merger) Upcoming() []alpa.Event {
	c, first := m.ready[0].queue[0], m.ready[0].head().first
	if first < c.foreseen {
		return nil
	}
	c.foreseen = first + alpa.PrefetchEvents
	return c.events[first:]
}

// Advance takes the record that Peek returned.
func (m *Merger) Advance() {
	lane := m.ready[0]
	lane.Position = lane.head().next
	if lane.at++; !m.seek(lane) {
		heap.Pop(&m.ready)
	} else if len(m.ready) > 1 {
		heap.Fix(&m.ready, 0)
	}
}

// Lag is the number of offsets that the lanes are known to have left.
func (m *Merger) Lag() (lag int64) {
	for _, lane := range m.Lanes {
		lag += lane.Lag()
	}
	return lag
}

// CaughtUp reports whether no lane has a record or lag.
func (m *Merger) CaughtUp() bool { return m.awaited == 0 && len(m.ready) == 0 }

// Done reports whether there will be no more records, with the failure of a lane if that is why.
func (m *Merger) Done() (bool, error) { return m.err != nil || m.finished == len(m.Lanes), m.err }

type laneHeap []*Lane

func (h laneHeap) Len() int      { return len(h) }
func (h laneHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *laneHeap) Push(x any)   { *h = append(*h, x.(*Lane)) }

func (h laneHeap) Less(i, j int) bool {
	a, b := h[i].head().order, h[j].head().order
	return a < b || a == b && h[i].rank < h[j].rank
}

func (h *laneHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
