package processor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/alpa/processor/internal/broker"
)

const (
	membershipsSuffix = "-memberships"
	communitiesSuffix = "-communities"
	deadLettersSuffix = "-dead-letters"
	stateSuffix       = "-state"
)

// topics are those that a worker reads and writes.
type topics struct {
	inputs                                       []broker.Topic
	memberships, communities, deadLetters, state broker.Topic
}

// bound are the topics whose contents the state accounts for.
func (t *topics) bound() []broker.Topic {
	return append([]broker.Topic{t.state, t.memberships, t.communities}, t.inputs...)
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

// prepareTopics finds the input, and creates the worker's own topics if they are missing.
func prepareTopics(ctx context.Context, client *broker.Client, c *Config) (t topics, err error) {
	if t.inputs, err = describeInputs(ctx, client, c.Input); err != nil {
		return t, err
	}
	// A dead letter is as large as its record, and a merge lists all that merged.
	const roomy = "8388608"
	for _, own := range []struct {
		topic      *broker.Topic
		suffix     string
		partitions int
		settings   map[string]string
	}{
		{&t.state, stateSuffix, 1, map[string]string{"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1"}},
		{&t.memberships, membershipsSuffix, c.Partitions, map[string]string{"cleanup.policy": "compact"}},
		{&t.communities, communitiesSuffix, c.Partitions, map[string]string{"cleanup.policy": "delete", "max.message.bytes": roomy}},
		{&t.deadLetters, deadLettersSuffix, 1, map[string]string{"cleanup.policy": "delete", "max.message.bytes": roomy}},
	} {
		want := broker.Topic{Name: c.AppID + own.suffix, Partitions: int32(own.partitions), Settings: own.settings}
		if *own.topic, err = client.Ensure(ctx, want, int16(c.Replicas)); err != nil {
			return t, err
		}
		if own.suffix != stateSuffix {
			continue
		}
		for _, name := range []string{"cleanup.policy", "retention.ms", "retention.bytes"} {
			if have, known := t.state.Settings[name]; known && have != own.settings[name] {
				return t, fmt.Errorf("topic %s has %s=%s, with which Kafka would delete the journal: set it to %s", want.Name, name, have, own.settings[name])
			}
		}
	}
	return t, nil
}

const (
	watchInterval = 2 * time.Second
	// A broker that has just started may not know a topic yet, so one miss proves nothing.
	missesAllowed = 2
)

// watchTopics sends the input topics that gain partitions, and fails when a topic is gone or is another.
func watchTopics(ctx context.Context, client *broker.Client, t topics, grown chan<- broker.Topic) error {
	watched, misses := append([]broker.Topic{t.deadLetters}, t.bound()...), map[string]int{}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(watchInterval):
		}
		for i, old := range watched {
			now, err := client.Describe(ctx, old.Name)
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
			case now.Partitions > old.Partitions && i >= len(watched)-len(t.inputs):
				select {
				case grown <- now:
					watched[i] = now
				case <-ctx.Done():
				}
			}
			misses[old.Name] = 0
		}
	}
}
