package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/clock"
)

const (
	watchInterval = 2 * time.Second
	// A broker that has just started may not know a topic yet, so one miss proves nothing.
	missesAllowed = 2
)

// watchTopics takes in the partitions that the input gains, and fails when a topic is gone or is another.
func (c *crew) watchTopics(ctx context.Context) error {
	for misses := map[string]int{}; clock.Pause(ctx, watchInterval); {
		t := c.topics.Load()
		for _, old := range append(t.bound(), t.deadLetters) {
			now, err := c.client.Describe(ctx, old.Name)
			switch {
			case errors.Is(err, broker.ErrNoTopic):
				if misses[old.Name]++; misses[old.Name] > missesAllowed {
					return fmt.Errorf("topic %s was deleted while the worker ran: start again, which says whether it can go on", old.Name)
				}
				continue
			case err != nil:
				continue // the requests that matter report it
			case now.ID != old.ID:
				return fmt.Errorf("topic %s was deleted and created again while the worker ran: start again, which says whether it can go on", old.Name)
			case now.Partitions > old.Partitions && slices.Contains(c.config.Input, now.Name):
				if err := c.widen(ctx, now); err != nil {
					return unlessStopped(ctx, err)
				}
			}
			misses[old.Name] = 0
		}
	}
	return nil
}

func (c *crew) widen(ctx context.Context, input broker.Topic) (err error) {
	t := *c.topics.Load()
	t.inputs = slices.Clone(t.inputs)
	t.inputs[slices.Index(c.config.Input, input.Name)] = input
	t.shards = shardsOf(t.inputs, t.sharded())
	if t.state, err = c.client.Widen(ctx, t.state, t.shards); err == nil {
		c.topics.Store(&t)
	}
	return err
}
