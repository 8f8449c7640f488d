package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

const (
	startAfresh = "start afresh with a new --app-id"
	startOver   = "start over with alpa reset or a new --app-id"
)

// checkFit refuses a whole state that this worker must not go on from. An older one proves nothing, since a reset may follow it.
func (s *shard) checkFit() error {
	if err := s.checkBinding(); err != nil || s.visiting {
		return err
	}
	return s.checkInputs()
}

// checkBinding refuses a state that was made with other settings or topics.
func (s *shard) checkBinding() error {
	state := s.state
	if state.Engine == nil {
		return nil
	}
	c, t := s.config, s.topics.Load()
	if _, ours := state.Topics[t.state.Name]; !ours {
		return fmt.Errorf("topic %s holds a copy of another application's state: give --app-id as that one did, or %s", t.state.Name, startAfresh)
	}
	if s.visiting {
		return nil
	}
	_, sharded := state.Topics[c.AppID+graphsSuffix]
	given, bound := flagsOf(c.Engine, c.ShardByPartition), state.Engine.Options()
	if state.Rewound {
		bound = c.Engine
	}
	if differing := slices.DeleteFunc(flagsOf(bound, sharded), func(flag string) bool { return slices.Contains(given, flag) }); len(differing) > 0 {
		remedy := startOver
		if sharded != c.ShardByPartition {
			remedy = startAfresh
		}
		return fmt.Errorf("application %q was started with other settings: give it %s again, or %s", c.AppID, strings.Join(differing, " "), remedy)
	}
	for _, topic := range t.bound() {
		if id, known := state.Topics[topic.Name]; known && id != topic.ID {
			return fmt.Errorf("topic %s was deleted and created again, so it no longer holds what the state accounts for: %s", topic.Name, startOver)
		}
	}
	return nil
}

// checkInputs keeps another graph's events out of the state, as when --input is changed and the default --app-id is not.
func (s *shard) checkInputs() error {
	earlier := inputsOf(s.state)
	if len(earlier) == 0 || s.state.Rewound || slices.ContainsFunc(earlier, func(name string) bool { return slices.Contains(s.config.Input, name) }) {
		return nil
	}
	return fmt.Errorf("application %q holds the graphs of --input %s: name that too if %s goes on with them, or %s",
		s.config.AppID, strings.Join(earlier, ","), strings.Join(s.config.Input, ","), startOver)
}

// checkAgainstKafka looks, once no other writer can commit, for signs that the journal lacks what was published.
func (s *shard) checkAgainstKafka(ctx context.Context) error {
	if err := s.checkFit(); err != nil {
		return err
	}
	if s.state.Engine == nil {
		if err := s.checkNothingPublished(ctx); err != nil {
			return err
		}
	}
	return s.checkGroup(ctx)
}

// checkNothingPublished keeps a new graph from being published over one whose journal was lost.
// The journals are looked at last, since other shards may begin at any time.
func (s *shard) checkNothingPublished(ctx context.Context) error {
	t := s.topics.Load()
	for _, topic := range []broker.Topic{t.memberships, t.communities} {
		published, err := holds(ctx, s.client, topic, s.client.StableEnd, func(*broker.Record) bool { return true })
		if err != nil {
			return err
		} else if !published {
			continue
		}
		begun, err := holds(ctx, s.client, t.state, s.client.End, func(r *broker.Record) bool { return r.Value != string(journal.Probe()) })
		if err != nil || begun {
			return err
		}
		return fmt.Errorf("topic %s has results but topic %s has no journal of them: delete the application's other topics too, or %s", topic.Name, t.state.Name, startAfresh)
	}
	return nil
}

// holds reports whether a topic has a matching committed record.
func holds(ctx context.Context, client *broker.Client, topic broker.Topic,
	endOf func(context.Context, broker.Partition) (int64, error), match func(*broker.Record) bool,
) (bool, error) {
	for index := range topic.Partitions {
		partition := topic.Partition(index)
		from, err := client.Start(ctx, partition)
		if err != nil {
			return false, err
		}
		end, err := endOf(ctx, partition)
		if err != nil {
			return false, err
		}
		err = client.Scan(ctx, partition, from, end, func(r *broker.Record) error {
			if match(r) {
				return errEnough
			}
			return nil
		})
		// Records that were deleted during the scan were there too.
		if errors.Is(err, errEnough) || errors.Is(err, broker.ErrOutOfRange) {
			return true, nil
		} else if err != nil {
			return false, err
		}
	}
	return false, nil
}

func explainLostInput(err error) error {
	if errors.Is(err, broker.ErrOutOfRange) {
		return fmt.Errorf("%w: input was deleted before it was read, and the graph would be wrong without it; %s", err, startOver)
	}
	return err
}
