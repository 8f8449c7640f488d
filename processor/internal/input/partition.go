package input

import (
	"errors"
	"fmt"
	"math"
	"time"

	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
)

// Endless is the end of a range that follows its partition for ever.
const Endless = math.MaxInt64

// Range is the offsets of a partition from From up to, but not including, To.
type Range struct {
	Partition broker.Partition
	From, To  int64
}

const (
	fetchWait = 500 * time.Millisecond

	// The read-ahead of all partitions together, down to a least share for each.
	fetchBudget = 16 << 20
	eventBudget = 8 * mostChunkEvents
)

// AddPartitions starts a lane for each range. Ties in time go to the range added first.
func (m *Merger) AddPartitions(client *broker.Client, ranges []Range, format codec.Options) error {
	share := len(m.Lanes) + len(ranges)
	for _, r := range ranges {
		decoder, err := codec.NewDecoder(format)
		if err != nil {
			return err
		}
		lane := &Lane{Partition: r.Partition, Position: r.From, End: r.From}
		reader := &partitionReader{feed: m.addLane(lane, min(max(eventBudget/share, 128), mostChunkEvents)), decoder: decoder, Range: r, screen: m.Screen}
		m.readers.Go(func() { reader.finish(reader.read(client, int32(min(max(fetchBudget/share, 64<<10), 1<<20)))) })
	}
	return nil
}

type partitionReader struct {
	*feed
	decoder *codec.Decoder
	message codec.Message // being decoded
	Range
	screen Screen
	raw    []broker.Record // of the chunk's records, while there is a screen
}

func (p *partitionReader) read(client *broker.Client, fetchBytes int32) error {
	// The first fetch does not wait, because the merger waits for it.
	for offset, wait := p.From, time.Duration(0); offset < p.To; wait = fetchWait {
		fetched, err := client.Fetch(p.merger.ctx, p.Partition, offset, fetchBytes, wait)
		if err != nil {
			return err
		}
		if wait > 0 && p.To == Endless && p.end == offset && fetched.StableEnd == offset {
			continue // an idle partition has nothing to wake the loop for
		}
		p.end = min(fetched.StableEnd, p.To)
		if offset, err = fetched.Each(p.To, p.decode); err != nil {
			p.chunk.records = p.chunk.records[:0] // they have not been screened
			return err
		}
		// A lane with an end is always waited for, so that two readings of it merge alike.
		p.chunk.next, p.chunk.caughtUp = offset, p.To == Endless && offset >= fetched.StableEnd
		if err := p.pass(); err != nil {
			return err
		}
	}
	return nil
}

func (p *partitionReader) decode(r *broker.Record) error {
	decoded, err, failure := p.decodeMessage(r)
	switch {
	case failure != nil:
		return failure
	case err == nil:
		p.add(decoded, r.Offset+1)
	case !errors.Is(err, codec.ErrEmpty):
		p.addBad(p.bad(r, err), r.Offset+1)
	}
	if p.screen != nil && len(p.raw) < len(p.chunk.records) {
		p.raw = append(p.raw, *r)
	}
	if p.chunk.bytes += r.Size(); p.full() {
		return p.pass()
	}
	return nil
}

func (p *partitionReader) bad(r *broker.Record, cause error) *Bad {
	return &Bad{Err: fmt.Errorf("%v offset %d: %w", p.Partition, r.Offset, cause), Cause: cause, Partition: p.Partition, Raw: *r}
}

// pass sends the chunk on, once it is screened.
func (p *partitionReader) pass() error {
	if p.screen != nil {
		if err := p.screenChunk(); err != nil {
			return err
		}
	}
	return p.send()
}
