package processor

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/input"
	"example.com/alpa/processor/internal/journal"
)

// playFromCheckpoint reads the application's state topic, since a live worker holds its directory.
func (r Replay) playFromCheckpoint(ctx context.Context, client *broker.Client, source TopicRange) (Status, error) {
	engines, from, err := r.loadCheckpoints(ctx, client, source.FromCheckpoint)
	if err != nil {
		return Status{}, err
	}
	if len(source.Topics) == 0 {
		source.Topics = inputsOf(from)
	}
	inputs, err := describeInputs(ctx, client, slices.Compact(slices.Sorted(slices.Values(source.Topics))))
	if err != nil {
		return Status{}, err
	}
	var ranges []input.Range
	var places []string
	for _, topic := range inputs {
		if id, known := from.Topics[topic.Name]; known && id != topic.ID {
			return Status{}, fmt.Errorf("topic %s was deleted and created again since the checkpoint: replay it without one", topic.Name)
		}
		for index := range topic.Partitions {
			source.From = Bound{}
			if offset, known := from.Offsets[journal.Source{Topic: topic.Name, Partition: index}]; known {
				source.From.Offset = &offset
			}
			span, err := r.rangeOf(ctx, client, topic.Partition(index), source)
			if err != nil {
				return Status{}, err
			}
			if span.To < span.From && source.To != (Bound{}) {
				return Status{}, fmt.Errorf("the checkpoint is at offset %d of %v, after the end of the range: end later, or replay without it", span.From, span.Partition)
			}
			ranges, places = append(ranges, span), append(places, fmt.Sprintf("%s/%d at %d", topic.Name, index, span.From))
		}
	}
	if r.Notify != nil {
		r.Notify(fmt.Sprintf("starting from the checkpoint of %q, and reading %.200s", source.FromCheckpoint, strings.Join(places, ", ")))
	}
	merger := input.NewMerger(ctx)
	defer merger.Close()
	if err := merger.AddPartitions(client, ranges, source.Format); err != nil {
		return Status{}, err
	}
	return r.play(ctx, merger, engines...)
}

// loadCheckpoints returns each shard's engine, and their topics and offsets together.
// Where the input after a checkpoint has expired, the journal bridges the gap.
func (r Replay) loadCheckpoints(ctx context.Context, client *broker.Client, appID string) (engines []*alpa.Engine, all *journal.State, err error) {
	c, err := visit(ctx, client, appID)
	if err != nil {
		return nil, nil, err
	}
	all, starts := journal.NewState(), map[journal.Source]int64{}
	inputRemains := func(state *journal.State) bool {
		for source, offset := range state.Offsets {
			if _, known := starts[source]; !known {
				// A failure shows again when the range is worked out.
				if topic, err := client.Describe(ctx, source.Topic); err == nil && source.Partition < topic.Partitions {
					starts[source], _ = client.Start(ctx, topic.Partition(source.Partition))
				}
			}
			if offset < starts[source] {
				return false
			}
		}
		return state.Engine != nil
	}
	for number := range c.topics.Load().shards {
		s, err := c.restoreUntil(ctx, number, inputRemains)
		if err != nil {
			return nil, nil, err
		}
		if s.state.Engine == nil {
			continue
		}
		saved := s.state.Engine.Options()
		if s.state.Rewound {
			saved = r.Engine
			_, _ = s.state.Engine.Restart(saved) // the replay reports wrong options
		}
		if saved.TTL != r.Engine.TTL || saved.SumRepeats != r.Engine.SumRepeats {
			flags := slices.DeleteFunc(flagsOf(saved, false), func(f string) bool { return !strings.HasPrefix(f, "--ttl") && !strings.HasPrefix(f, "--repeats") })
			return nil, nil, fmt.Errorf("the checkpoint's edges were kept under %s: give those too, or replay without it", strings.Join(flags, " "))
		}
		engines = append(engines, s.state.Engine)
		maps.Copy(all.Topics, s.state.Topics)
		maps.Copy(all.Offsets, s.state.Offsets)
	}
	if len(engines) == 0 {
		return nil, nil, fmt.Errorf("application %q has committed nothing yet: replay without a checkpoint", appID)
	}
	return engines, all, nil
}
