package processor

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/processor/internal/metrics"
)

// visit returns a crew that reads an application's state from Kafka without being one of its workers:
// it has no lease, no disk and no settings for that state to fit.
func visit(ctx context.Context, client *broker.Client, appID string) (*crew, error) {
	state, err := client.Describe(ctx, appID+stateSuffix)
	if errors.Is(err, broker.ErrNoTopic) {
		return nil, fmt.Errorf("there is no application %q, as %w: check the name that --app-id or --from-checkpoint gives", appID, err)
	} else if err != nil {
		return nil, err
	}
	log := slog.New(slog.DiscardHandler)
	c := &crew{config: &Config{AppID: appID, Log: log}, board: newBoard(metrics.New(""), log), client: client, visiting: true, workCtx: ctx, commitCtx: ctx}
	c.topics.Store(&topics{state: state, shards: state.Partitions})
	return c, nil
}

// lastCommit returns a shard with all that it had committed.
func (c *crew) lastCommit(ctx context.Context, number int32) (*shard, error) {
	return c.restoreUntil(ctx, number, func(*journal.State) bool { return false })
}

// restoreUntil returns a shard at its newest checkpoint, or at the first commit after that which is enough.
func (c *crew) restoreUntil(ctx context.Context, number int32, enough func(*journal.State) bool) (*shard, error) {
	for s := newShard(c, number, true); ; {
		err := s.load(ctx)
		var end int64
		if err == nil {
			end, _, err = c.client.SettledEnd(ctx, s.statePartition())
		}
		if s.enough = enough; err == nil && !enough(s.state) {
			err = s.catchUp(ctx, end)
		}
		if err == nil || errors.Is(err, errEnough) {
			return s, s.checkFit()
		}
		if !errors.Is(err, errReload) {
			return s, err
		}
	}
}

// inputsOf names the topics that a state has read.
func inputsOf(state *journal.State) []string {
	names := map[string]bool{}
	for source := range state.Offsets {
		names[source.Topic] = true
	}
	return slices.Sorted(maps.Keys(names))
}
