package broker

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// TopicID tells a topic from an earlier one of the same name.
type TopicID [16]byte

// Topic is a topic as it was when described.
type Topic struct {
	Name       string
	ID         TopicID
	Partitions int32
	Settings   map[string]string // from Ensure; empty if they may not be read
}

// Partition is one partition of a topic.
type Partition struct {
	Topic string
	ID    TopicID
	Index int32
}

func (p Partition) String() string { return fmt.Sprintf("topic %s partition %d", p.Topic, p.Index) }

// Partition returns one of the topic's partitions.
func (t Topic) Partition(index int32) Partition { return Partition{t.Name, t.ID, index} }

// MaxBatchBytes is the size of the largest batch that the topic takes.
func (t Topic) MaxBatchBytes() int {
	if n, err := strconv.Atoi(t.Settings["max.message.bytes"]); err == nil {
		return n
	}
	return 1 << 20
}

// ErrNoTopic is wrapped by the error of Describe for a topic that does not exist.
var ErrNoTopic = errors.New("does not exist")

func (c *Client) metadata(ctx context.Context, name string) (*kmsg.MetadataResponseTopic, error) {
	request := kmsg.NewPtrMetadataRequest()
	request.Topics = []kmsg.MetadataRequestTopic{{Topic: &name}}
	answer, err := call[*kmsg.MetadataResponse](ctx, c, anyBroker, request)
	if err != nil {
		return nil, err
	}
	if len(answer.Topics) != 1 {
		return nil, errIncomplete
	}
	c.noteLeaders(name, answer.Topics[0].Partitions)
	return &answer.Topics[0], errorOf(answer.Topics[0].ErrorCode)
}

// Describe looks a topic up, and never creates it.
func (c *Client) Describe(ctx context.Context, name string) (Topic, error) {
	return c.describe(ctx, name, false)
}

func (c *Client) describe(ctx context.Context, name string, await bool) (Topic, error) {
	var topic Topic
	err := c.retry(ctx, route{}, func(int32) error {
		found, err := c.metadata(ctx, name)
		switch {
		case err == nil:
			topic = Topic{Name: name, ID: found.TopicID, Partitions: int32(len(found.Partitions))}
		case errors.Is(err, kafka.UnknownTopicOrPartition) && !await:
			return ErrNoTopic
		}
		return err
	})
	if errors.Is(err, ErrNoTopic) {
		return topic, fmt.Errorf("topic %q %w", name, err)
	} else if err != nil {
		return topic, fmt.Errorf("looking up topic %q: %w", name, err)
	}
	return topic, nil
}

// Ensure describes a topic with its settings, after creating it as wanted if it is missing.
// With 0 replicas the broker's default holds.
func (c *Client) Ensure(ctx context.Context, want Topic, replicas int16) (Topic, error) {
	topic, err := c.Describe(ctx, want.Name)
	if errors.Is(err, ErrNoTopic) {
		if err = c.create(ctx, want, replicas); err != nil {
			return topic, fmt.Errorf("creating topic %q (%w): create it yourself with the settings %v, or mend the cause", want.Name, err, want.Settings)
		}
		topic, err = c.describe(ctx, want.Name, true)
	}
	if err != nil {
		return topic, err
	}
	topic.Settings, err = c.settings(ctx, want.Name)
	return topic, err
}

func (c *Client) create(ctx context.Context, want Topic, replicas int16) error {
	topic := kmsg.CreateTopicsRequestTopic{Topic: want.Name, NumPartitions: want.Partitions, ReplicationFactor: -1}
	if replicas > 0 {
		topic.ReplicationFactor = replicas
	}
	for _, name := range slices.Sorted(maps.Keys(want.Settings)) {
		topic.Configs = append(topic.Configs, kmsg.CreateTopicsRequestTopicConfig{Name: name, Value: new(want.Settings[name])})
	}
	request := kmsg.NewPtrCreateTopicsRequest()
	request.Topics, request.TimeoutMillis = append(request.Topics, topic), int32(requestTimeout.Milliseconds()/2)
	return c.retry(ctx, route{}, func(int32) error {
		answer, err := callController[*kmsg.CreateTopicsResponse](ctx, c, request)
		if err != nil {
			return err
		}
		for _, t := range answer.Topics {
			if err := errorOf(t.ErrorCode); err != nil && !errors.Is(err, kafka.TopicAlreadyExists) {
				return withMessage(err, t.ErrorMessage)
			}
		}
		return nil
	})
}

func withMessage(err error, message *string) error {
	if err == nil || message == nil || *message == "" {
		return err
	}
	return fmt.Errorf("%s: %w", *message, err)
}

func (c *Client) settings(ctx context.Context, name string) (map[string]string, error) {
	request := kmsg.NewPtrDescribeConfigsRequest()
	request.Resources = []kmsg.DescribeConfigsRequestResource{{
		ResourceType: kmsg.ConfigResourceTypeTopic, ResourceName: name,
		ConfigNames: []string{"max.message.bytes", "cleanup.policy", "retention.ms", "retention.bytes"},
	}}
	settings := map[string]string{}
	err := ask(ctx, c, route{}, request, func(answer *kmsg.DescribeConfigsResponse) error {
		if len(answer.Resources) != 1 {
			return errIncomplete
		}
		for _, setting := range answer.Resources[0].Configs {
			if setting.Value != nil {
				settings[setting.Name] = *setting.Value
			}
		}
		return errorOf(answer.Resources[0].ErrorCode)
	})
	if err != nil && !errors.Is(err, kafka.TopicAuthorizationFailed) {
		return nil, fmt.Errorf("reading the settings of topic %q: %w", name, err)
	}
	return settings, nil
}
