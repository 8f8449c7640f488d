package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// ErrOutOfRange is wrapped by the error of Fetch for an offset that the partition does not hold.
var ErrOutOfRange = errors.New("the partition does not hold that offset")

const staleLeaderGrace = 10 * time.Second

// Fetched is a stretch of a partition.
type Fetched struct {
	StableEnd int64 // of the partition

	partition Partition
	from      int64
	batches   []byte
	aborted   []kmsg.FetchResponseTopicPartitionAbortedTransaction // by first offset
}

// Fetch reads from an offset, waiting up to wait if there is nothing yet.
// It gets at least one whole batch, however small maxBytes is.
func (c *Client) Fetch(ctx context.Context, p Partition, offset int64, maxBytes int32, wait time.Duration) (*Fetched, error) {
	partition := kmsg.NewFetchRequestTopicPartition()
	partition.Partition, partition.FetchOffset, partition.PartitionMaxBytes = p.Index, offset, maxBytes
	request := kmsg.NewPtrFetchRequest()
	request.MaxWaitMillis, request.MinBytes, request.MaxBytes = int32(wait.Milliseconds()), 1, maxBytes
	request.IsolationLevel, request.SessionEpoch = readCommitted, -1
	// Asking by id means that a topic created again is never read in place of the old one.
	request.Topics = []kmsg.FetchRequestTopic{{Topic: p.Topic, TopicID: p.ID, Partitions: []kmsg.FetchRequestTopicPartition{partition}}}

	f := &Fetched{partition: p, from: offset}
	var firstMiss, lastMiss time.Time
	err := ask(ctx, c, p.leader(), request, func(answer *kmsg.FetchResponse) error {
		if answer.ErrorCode != 0 {
			return errorOf(answer.ErrorCode)
		}
		if len(answer.Topics) != 1 || len(answer.Topics[0].Partitions) != 1 {
			return errIncomplete
		}
		got := &answer.Topics[0].Partitions[0]
		f.StableEnd, f.batches, f.aborted = got.LastStableOffset, got.RecordBatches, got.AbortedTransactions
		if kafka.Error(got.ErrorCode) != kafka.OffsetOutOfRange {
			return errorOf(got.ErrorCode)
		}
		// A broker that wakes from a pause may lack the newest records, and not yet know that it no longer leads.
		if time.Since(lastMiss) > staleLeaderGrace/2 {
			firstMiss = time.Now()
		}
		lastMiss = time.Now()
		if start, err := c.Start(ctx, p); err == nil && offset >= start && time.Since(firstMiss) < staleLeaderGrace {
			return kafka.NotLeaderForPartition
		}
		return kafka.OffsetOutOfRange
	})
	if errors.Is(err, kafka.OffsetOutOfRange) {
		err = ErrOutOfRange
	}
	if err != nil {
		return nil, fmt.Errorf("reading %v at offset %d: %w", p, offset, err)
	}
	slices.SortFunc(f.aborted, func(a, b kmsg.FetchResponseTopicPartitionAbortedTransaction) int {
		return cmp.Compare(a.FirstOffset, b.FirstOffset)
	})
	return f, nil
}

// Each visits the committed records before offset end, and returns the offset
// to fetch next, which is past markers, aborted records and gaps.
func (f *Fetched) Each(end int64, visit func(*Record) error) (next int64, err error) {
	next = f.from
	aborting := map[int64]bool{} // producers inside an aborted transaction
	for rest, aborted := f.batches, f.aborted; next < end; {
		var b batch
		if b, rest, err = cutBatch(rest); b == nil || err != nil {
			return next, f.damaged(next, err)
		}
		for ; len(aborted) > 0 && aborted[0].FirstOffset <= b.lastOffset(); aborted = aborted[1:] {
			aborting[aborted[0].ProducerID] = true
		}
		switch {
		case b.has(controlBit):
			// A producer's next marker after the start of an aborted transaction is its abort.
			delete(aborting, b.producer())
		case b.has(transactionalBit) && aborting[b.producer()]:
		default:
			var refused error
			err = b.each(func(r *Record) bool {
				if r.Offset >= next && r.Offset < end {
					refused = visit(r)
				}
				return refused == nil
			})
			if err != nil || refused != nil {
				return next, cmp.Or(refused, f.damaged(b.firstOffset(), err))
			}
		}
		next = max(next, min(b.lastOffset()+1, end))
	}
	return next, nil
}

func (f *Fetched) damaged(offset int64, cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("reading %v at offset %d: %w", f.partition, offset, cause)
}

// Scan visits the committed records from one offset up to another, waiting for open transactions in between.
func (c *Client) Scan(ctx context.Context, p Partition, from, end int64, visit func(*Record) error) error {
	for from < end {
		fetched, err := c.Fetch(ctx, p, from, 4<<20, 200*time.Millisecond)
		if err != nil {
			return err
		}
		if from, err = fetched.Each(end, visit); err != nil {
			return err
		}
	}
	return nil
}
