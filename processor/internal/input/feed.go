package input

import (
	"math"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

const (
	chunksAhead     = 4
	mostChunkEvents = 4096
	mostChunkBytes  = 4 << 20
)

// chunk is a run of a lane's records, and what is known of the lane after them.
type chunk struct {
	records  []Record
	events   []alpa.Event
	bytes    int
	foreseen int // events that Upcoming has returned
	next     int64
	end      int64
	caughtUp bool
	last     bool
	err      error
}

// feed is the reading end of a lane.
type feed struct {
	merger  *Merger
	lane    *Lane
	limit   int // of events in a chunk
	chunk   *chunk
	end     int64
	midStep bool
}

// add notes a record that was decoded onto the chunk's events.
func (f *feed) add(decoded codec.Record, next int64) {
	c := f.chunk
	r := Record{Record: codec.Record{Events: decoded.Events[len(c.events):], More: decoded.More}, first: len(c.events), order: math.MinInt64, next: next}
	// The rest of a step follows its start at once, so that no other lane cuts it in two.
	if !f.midStep {
		for i := range r.Events {
			if t := r.Events[i].Time; !t.IsZero() {
				r.order = max(r.order, t.UnixNano())
			}
		}
	}
	c.records, c.events, f.midStep = append(c.records, r), decoded.Events, decoded.More
}

func (f *feed) addBad(bad *Bad, next int64) {
	f.chunk.records = append(f.chunk.records, Record{Bad: bad, order: math.MinInt64, next: next})
}

func (f *feed) full() bool {
	c := f.chunk
	return max(len(c.events), len(c.records)) >= f.limit || c.bytes >= mostChunkBytes
}

// send hands the chunk to the merger, and waits for one that it has used up.
func (f *feed) send() error {
	ctx := f.merger.ctx
	f.chunk.end = f.end
	select {
	case f.merger.arrivals <- Arrival{f.lane, f.chunk}:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case f.chunk = <-f.lane.spare:
	case <-ctx.Done():
		return ctx.Err()
	}
	c := f.chunk
	// Old entries would keep the buffers that they point into.
	clear(c.records)
	if clear(c.events); cap(c.events) > 4*f.limit {
		c.events = nil
	}
	*c = chunk{records: c.records[:0], events: c.events[:0]}
	return nil
}

// finish tells the merger that the lane has ended, unless it was the merger that stopped.
func (f *feed) finish(err error) {
	if f.merger.ctx.Err() == nil {
		f.chunk.last, f.chunk.err = true, err
		_ = f.send()
	}
}
