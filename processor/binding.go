package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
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
	if s.state.Rewound {
		return nil
	}
	return s.config.checkInputs(inputsOf(s.state))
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
	bound := state.Engine.Options()
	if state.Rewound {
		bound = c.Engine
	}
	if err := c.checkFlags(flagsOf(bound, sharded)); err != nil {
		return err
	}
	for _, topic := range t.bound() {
		if id, known := state.Topics[topic.Name]; known && id != topic.ID {
			return fmt.Errorf("topic %s was deleted and created again, so it no longer holds what the state accounts for: %s", topic.Name, startOver)
		}
	}
	return nil
}

func (c *Config) checkFlags(bound []string) error {
	differing, remedy := strings.Join(without(bound, flagsOf(c.Engine, c.ShardByPartition)), " "), startOver
	if differing == "" {
		return nil
	} else if strings.Contains(differing, "--shard-by") {
		remedy = startAfresh
	}
	return fmt.Errorf("application %q was started with other settings: give it %s again, or %s", c.AppID, differing, remedy)
}

// checkInputs keeps another graph's events out of the state, as when --input is changed and the default --app-id is not.
func (c *Config) checkInputs(earlier []string) error {
	if len(earlier) == 0 || overlap(earlier, c.Input) {
		return nil
	}
	return fmt.Errorf("application %q holds the graphs of --input %s: name that too if %s goes on with them, or %s",
		c.AppID, strings.Join(earlier, ","), strings.Join(c.Input, ","), startOver)
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(some, s) })
}

func overlap(a, b []string) bool { return len(without(a, b)) < len(a) }

// checkTerms holds a shard that has no state of its own yet to the settings and input of the others.
func (s *shard) checkTerms(ctx context.Context) error {
	if s.registry == nil {
		return nil
	}
	ours := journal.Terms{Flags: flagsOf(s.config.Engine, true), Partitions: map[string]int32{}}
	for _, topic := range s.topics.Load().inputs {
		ours.Partitions[topic.Name] = topic.Partitions
	}
	terms, err := s.registry.agree(ctx, ours)
	return cmp.Or(err, s.config.checkFlags(terms.Flags), s.config.checkInputs(slices.Sorted(maps.Keys(terms.Partitions))))
}

// cameLater reports whether a partition was added to a topic that the application was already reading.
func (s *shard) cameLater(p broker.Partition) bool {
	if s.registry != nil {
		return p.Index >= s.registry.standing().Partitions[p.Topic]
	}
	return slices.Contains(inputsOf(s.state), p.Topic)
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
