package broker

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"

	"example.com/alpa/processor/internal/clock"
)

const (
	latest        = -1
	earliest      = -2
	readCommitted = 1
)

// Start returns the first offset that the partition still holds.
func (c *Client) Start(ctx context.Context, p Partition) (int64, error) {
	return c.listOffset(ctx, p, earliest, 0)
}

// End returns the offset after the last record, open transactions included.
func (c *Client) End(ctx context.Context, p Partition) (int64, error) {
	return c.listOffset(ctx, p, latest, 0)
}

// StableEnd returns the offset before which no transaction is open.
func (c *Client) StableEnd(ctx context.Context, p Partition) (int64, error) {
	return c.listOffset(ctx, p, latest, readCommitted)
}

// SettledEnd returns an offset after all that was committed when the client connected. Since a commit shows
// only once its markers are written, it waits a little, once for all partitions; held says that a transaction stayed open.
func (c *Client) SettledEnd(ctx context.Context, p Partition) (end int64, held bool, err error) {
	const markersWritten = 2 * time.Second
	if end, err = c.End(ctx, p); err != nil {
		return 0, false, err
	}
	for ; ; clock.Pause(ctx, 20*time.Millisecond) {
		stable, err := c.StableEnd(ctx, p)
		if err != nil || stable >= end {
			return end, false, err
		}
		if time.Since(c.connected) > markersWritten {
			return stable, true, nil
		}
	}
}

// OffsetAt returns the first offset stamped at or after the time, or else the stable end.
func (c *Client) OffsetAt(ctx context.Context, p Partition, t time.Time) (int64, error) {
	offset, err := c.listOffset(ctx, p, max(t.UnixMilli(), 0), readCommitted)
	if err == nil && offset < 0 {
		return c.StableEnd(ctx, p)
	}
	return offset, err
}

func (c *Client) listOffset(ctx context.Context, p Partition, timestamp int64, isolation int8) (offset int64, err error) {
	partition := kmsg.NewListOffsetsRequestTopicPartition()
	partition.Partition, partition.Timestamp = p.Index, timestamp
	request := kmsg.NewPtrListOffsetsRequest()
	request.IsolationLevel = isolation
	request.Topics = []kmsg.ListOffsetsRequestTopic{{Topic: p.Topic, Partitions: []kmsg.ListOffsetsRequestTopicPartition{partition}}}
	err = ask(ctx, c, p.leader(), request, func(answer *kmsg.ListOffsetsResponse) error {
		if len(answer.Topics) != 1 || len(answer.Topics[0].Partitions) != 1 {
			return errIncomplete
		}
		offset = answer.Topics[0].Partitions[0].Offset
		return errorOf(answer.Topics[0].Partitions[0].ErrorCode)
	})
	if err != nil {
		return 0, fmt.Errorf("finding the offsets of %v: %w", p, err)
	}
	return offset, nil
}

// Offset is a consumer group's place in a partition.
type Offset struct {
	Topic     string
	Partition int32
	Offset    int64
	Note      string
}

// Committed returns a group's offsets.
func (c *Client) Committed(ctx context.Context, group string) (offsets []Offset, err error) {
	const groupNotFound = 69 // from the embedded broker, where Kafka answers with no offsets
	request := kmsg.NewPtrOffsetFetchRequest()
	request.Group = group
	err = ask(ctx, c, route{group, groupCoordinator}, request, func(answer *kmsg.OffsetFetchResponse) error {
		offsets = nil
		for _, t := range answer.Topics {
			for _, p := range t.Partitions {
				if err := errorOf(p.ErrorCode); err != nil {
					return err
				}
				if p.Offset >= 0 {
					offsets = append(offsets, Offset{t.Topic, p.Partition, p.Offset, *cmp.Or(p.Metadata, new(""))})
				}
			}
		}
		if answer.ErrorCode == groupNotFound {
			return nil
		}
		return errorOf(answer.ErrorCode)
	})
	if err != nil {
		return nil, fmt.Errorf("reading the offsets of group %q: %w", group, err)
	}
	return offsets, nil
}
