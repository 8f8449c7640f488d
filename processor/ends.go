package processor

import (
	"context"
	"time"

	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/processor/internal/lease"
)

// findEnds notes where a run with UntilEnd stops reading.
func (c *crew) findEnds(ctx context.Context) error {
	if !c.config.UntilEnd {
		return nil
	}
	c.ends = map[journal.Source]int64{}
	for _, topic := range c.topics.Load().inputs {
		for index := range topic.Partitions {
			end, held, err := c.client.SettledEnd(ctx, topic.Partition(index))
			if err != nil {
				return err
			}
			if held {
				c.config.Log.Warn("a producer's open transaction holds back the rest of the input", "topic", topic.Name, "partition", index, "offset", end)
			}
			c.ends[journal.Source{Topic: topic.Name, Partition: index}] = end
		}
	}
	return nil
}

// stopAtEnds stops the worker once the input up to its ends is committed, by whichever worker.
func (c *crew) stopAtEnds(ctx context.Context) error {
	for wait := time.Duration(0); c.config.UntilEnd && pause(ctx, wait); {
		wait = 10 * time.Millisecond
		finished, busy := c.countFinished()
		if busy {
			continue
		}
		reached, err := finished == c.topics.Load().shards, error(nil)
		if !reached {
			reached, err = c.endsCommitted(ctx)
		}
		if err != nil {
			return unlessStopped(ctx, err)
		}
		if wait = 200 * time.Millisecond; reached {
			c.stop()
		}
	}
	return nil
}

// countFinished takes a shard that it follows for busy until that is restored, which shows that the settings are right.
func (c *crew) countFinished() (finished int32, busy bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, s := range c.shards {
		if s.finished.Load() {
			finished++
		} else if s.standing() != lease.Warm {
			busy = true
		}
	}
	return finished, busy || len(c.shards) == 0
}

func (c *crew) endsCommitted(ctx context.Context) (bool, error) {
	offsets, err := c.client.Committed(ctx, c.config.AppID)
	t, reached := c.topics.Load(), 0
	for _, o := range offsets {
		end, known := c.ends[journal.Source{Topic: o.Topic, Partition: o.Partition}]
		if known && o.Offset >= end && t.notedCommit(t.shardOf(o.Partition), o) > 0 {
			reached++
		}
	}
	return reached == len(c.ends), err
}
