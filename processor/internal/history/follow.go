package history

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"sync"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/clock"
	"example.com/alpa/store"
)

const (
	fetchBytes   = 1 << 20
	fetchWait    = 5 * time.Second
	betweenReads = 20 * time.Millisecond
	afterFailure = 5 * time.Second
	betweenSaves = 5 * time.Second
)

// Follow fills the history from the disk, and then from the topic of life-cycle events, until the context ends.
// Reading the topic as any subscriber does gives committed events alone, to owner and standby alike, and mends a lost disk.
// No failure here stops a worker.
func (h *History) Follow(ctx context.Context, client *broker.Client, topic broker.Topic, disk *store.Store, log *slog.Logger) {
	if h.Off() {
		return // what is saved stays, since Kafka may no longer have it
	}
	h.behind.Store(topic.Partitions)
	pages := &pages{History: h, disk: disk, topic: topic.ID}
	offsets, err := pages.load()
	if err != nil {
		log.Warn("reading the rest of the history from Kafka", "cause", err)
	}
	var readers sync.WaitGroup
	for index := range topic.Partitions {
		r := &reader{History: h, client: client, partition: topic.Partition(index), offset: offsets[index]}
		readers.Go(func() {
			for ctx.Err() == nil {
				err := r.run(ctx)
				if r.setAtEnd(false); ctx.Err() == nil && !errors.Is(err, broker.ErrOutOfRange) {
					log.Warn("could not read the history of life-cycle events", "cause", err)
					clock.Pause(ctx, afterFailure)
				}
			}
		})
	}
	for going := true; going; {
		if going = clock.Pause(ctx, betweenSaves); !going {
			readers.Wait()
		}
		if err := pages.save(); err != nil {
			log.Warn("could not save the history; a restart will read more of it from Kafka", "cause", err)
		}
	}
}

// reader follows one partition.
type reader struct {
	*History
	client    *broker.Client
	partition broker.Partition
	offset    int64
	atEnd     bool
}

func (r *reader) setAtEnd(atEnd bool) {
	if atEnd && !r.atEnd {
		r.behind.Add(-1)
	} else if !atEnd && r.atEnd {
		r.behind.Add(1)
	}
	r.atEnd = atEnd
}

func (r *reader) run(ctx context.Context) error {
	start, err := r.client.Start(ctx, r.partition)
	if err != nil {
		return err
	}
	end, err := r.client.End(ctx, r.partition)
	if err != nil {
		return err
	}
	// At most every second offset is a transaction's marker.
	r.offset = min(max(r.offset, start, end-2*int64(r.limit)), end)
	r.setAtEnd(r.offset == end)
	for clock.Pause(ctx, betweenReads) {
		fetched, err := r.client.Fetch(ctx, r.partition, r.offset, fetchBytes, fetchWait)
		if err != nil {
			return err
		}
		next, err := fetched.Each(math.MaxInt64, func(record *broker.Record) error {
			// What others have written to the topic is not ours to tell.
			if e, err := parse(record.Value, r.partition.Index, record.Offset); err == nil {
				r.add(e)
			}
			r.offset = record.Offset + 1
			return nil
		})
		if err != nil {
			return err
		}
		r.offset = next
		r.setAtEnd(next >= fetched.StableEnd)
	}
	return nil
}
