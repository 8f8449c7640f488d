package processor

import (
	"context"
	"errors"
	"fmt"

	"example.com/alpa/processor/internal/broker"
)

const (
	membershipsSuffix = "-memberships"
	communitiesSuffix = "-communities"
	deadLettersSuffix = "-dead-letters"
	stateSuffix       = "-state"
	graphsSuffix      = "-graphs"
)

// topics are those that a worker reads and writes.
type topics struct {
	inputs                                       []broker.Topic
	memberships, communities, deadLetters, state broker.Topic
	graphs                                       broker.Topic // only when sharded by partition
	shards                                       int32
}

func (t *topics) sharded() bool { return t.graphs.Name != "" }

func (t *topics) shardOf(partition int32) int32 {
	if t.sharded() {
		return partition
	}
	return 0
}

// inputOf lists the partitions that a shard reads.
func (t *topics) inputOf(shard int32) (partitions []broker.Partition) {
	for _, topic := range t.inputs {
		for index := range topic.Partitions {
			if t.shardOf(index) == shard {
				partitions = append(partitions, topic.Partition(index))
			}
		}
	}
	return partitions
}

func shardsOf(inputs []broker.Topic, byPartition bool) (shards int32) {
	for _, topic := range inputs {
		if byPartition {
			shards = max(shards, topic.Partitions)
		}
	}
	return max(shards, 1)
}

// bound are the topics whose contents the state accounts for.
func (t *topics) bound() []broker.Topic {
	bound := []broker.Topic{t.state, t.memberships, t.communities}
	if t.sharded() {
		bound = append(bound, t.graphs)
	}
	return append(bound, t.inputs...)
}

func describeInputs(ctx context.Context, client *broker.Client, names []string) ([]broker.Topic, error) {
	var inputs []broker.Topic
	for _, name := range names {
		topic, err := client.Describe(ctx, name)
		if errors.Is(err, broker.ErrNoTopic) {
			return nil, fmt.Errorf("input %w: check --input, or create and fill the topic with alpa send", err)
		} else if err != nil {
			return nil, err
		}
		inputs = append(inputs, topic)
	}
	return inputs, nil
}

// ownTopic is a topic that the worker writes, as it would create it.
type ownTopic struct {
	broker.Topic
	required []string // the settings without which it would lose what it must keep
	place    *broker.Topic
}

func (t *topics) own(c *Config) (all []ownTopic) {
	add := func(place *broker.Topic, suffix string, partitions int32, settings map[string]string, required ...string) {
		all = append(all, ownTopic{broker.Topic{Name: c.AppID + suffix, Partitions: partitions, Settings: settings}, required, place})
	}
	// A dead letter is as large as its record, and a merge lists all that merged.
	const roomy = "8388608"
	keeping := []string{"cleanup.policy", "retention.ms", "retention.bytes"}
	if c.ShardByPartition {
		add(&t.graphs, graphsSuffix, 1, map[string]string{"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1"}, keeping...)
	}
	// Kafka frees trimmed records a segment at a time. This is the least size that hosted clusters allow.
	add(&t.state, stateSuffix, t.shards, map[string]string{"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1", "segment.bytes": "52428800"}, keeping...)
	add(&t.memberships, membershipsSuffix, int32(c.Partitions), map[string]string{"cleanup.policy": "compact"})
	add(&t.communities, communitiesSuffix, int32(c.Partitions), map[string]string{"cleanup.policy": "delete", "max.message.bytes": roomy})
	add(&t.deadLetters, deadLettersSuffix, 1, map[string]string{"cleanup.policy": "delete", "max.message.bytes": roomy})
	return all
}

func (want ownTopic) checkSettings(found broker.Topic) error {
	for _, name := range want.required {
		if have, known := found.Settings[name]; known && have != want.Settings[name] {
			return fmt.Errorf("topic %s has %s=%s, with which Kafka would delete the state: set it to %s", want.Name, name, have, want.Settings[name])
		}
	}
	return nil
}

// prepareTopics finds the input, and creates the worker's own topics if they are missing.
func prepareTopics(ctx context.Context, client *broker.Client, c *Config) (t *topics, err error) {
	t = new(topics)
	if t.inputs, err = describeInputs(ctx, client, c.Input); err != nil {
		return nil, err
	}
	if t.shards = shardsOf(t.inputs, c.ShardByPartition); c.ShardByPartition {
		if err := checkNotOneShard(ctx, client, c.AppID); err != nil {
			return nil, err
		}
	}
	for _, want := range t.own(c) {
		if *want.place, err = client.Ensure(ctx, want.Topic, int16(c.Replicas)); err != nil {
			return nil, err
		}
		if err := want.checkSettings(*want.place); err != nil {
			return nil, err
		}
	}
	t.state, err = client.Widen(ctx, t.state, t.shards)
	return t, err
}

// checkNotOneShard keeps new shards from reading again what an application of one shard has read.
// A sharded one creates its topic of graphs before it writes any state.
func checkNotOneShard(ctx context.Context, client *broker.Client, appID string) error {
	state, err := client.Describe(ctx, appID+stateSuffix)
	if errors.Is(err, broker.ErrNoTopic) {
		return nil
	} else if err != nil {
		return err
	}
	if end, err := client.End(ctx, state.Partition(0)); end == 0 {
		return err
	}
	if _, err = client.Describe(ctx, appID+graphsSuffix); errors.Is(err, broker.ErrNoTopic) {
		return fmt.Errorf("application %q has state but no topic %s, so it was started with other settings: give it --shard-by=none again, or %s", appID, appID+graphsSuffix, startAfresh)
	}
	return err
}
