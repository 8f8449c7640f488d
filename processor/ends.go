package processor

import (
	"context"
	"log/slog"
	"maps"
	"time"

	"example.com/alpa/processor/internal/clock"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/processor/internal/lease"
)

// offsets has one for each input partition.
type offsets map[journal.Source]int64

// othersPatience is how long a worker that has reached its ends waits for others before it reads further.
// They may in turn be waiting for it, with ends that they noted later.
const othersPatience = 3 * time.Second

// findEnds notes where a run with UntilEnd stops.
func (c *crew) findEnds(ctx context.Context) (err error) {
	if c.config.UntilEnd {
		c.ends, err = c.inputEnds(ctx, c.config.Log)
		c.limits.Store(&c.ends)
	}
	return err
}

func (c *crew) inputEnds(ctx context.Context, log *slog.Logger) (offsets, error) {
	ends := offsets{}
	for _, topic := range c.topics.Load().inputs {
		for index := range topic.Partitions {
			end, held, err := c.client.SettledEnd(ctx, topic.Partition(index))
			if err != nil {
				return nil, err
			}
			if held {
				log.Warn("a producer's open transaction holds back the rest of the input", "topic", topic.Name, "partition", index, "offset", end)
			}
			ends[journal.Source{Topic: topic.Name, Partition: index}] = end
		}
	}
	return ends, nil
}

// stopAtEnds stops the worker once the input up to its ends is committed, by whichever worker.
func (c *crew) stopAtEnds(ctx context.Context) error {
	idleSince := time.Now()
	for wait := time.Duration(0); c.config.UntilEnd && clock.Pause(ctx, wait); {
		finished, busy := c.countFinished()
		if wait = 10 * time.Millisecond; busy {
			idleSince = time.Now()
			continue
		}
		reached, err := finished == c.topics.Load().shards, error(nil)
		if !reached {
			reached, err = c.endsCommitted(ctx)
		}
		if wait = 200 * time.Millisecond; reached {
			c.stop()
		} else if err == nil && time.Since(idleSince) > othersPatience {
			idleSince, err = time.Now(), c.readFurther(ctx)
		}
		if err != nil {
			return unlessStopped(ctx, err)
		}
	}
	return nil
}

func (c *crew) readFurther(ctx context.Context) error {
	now, err := c.inputEnds(ctx, slog.New(slog.DiscardHandler))
	if err == nil && !maps.Equal(now, *c.limits.Load()) {
		c.limits.Store(&now)
	}
	return err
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
	committed, err := c.client.Committed(ctx, c.config.AppID)
	t, reached := c.topics.Load(), 0
	for _, o := range committed {
		end, known := c.ends[journal.Source{Topic: o.Topic, Partition: o.Partition}]
		if known && o.Offset >= end && t.notedCommit(t.shardOf(o.Partition), o) > 0 {
			reached++
		}
	}
	return reached == len(c.ends), err
}
