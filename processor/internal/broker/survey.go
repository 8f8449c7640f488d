package broker

import (
	"context"
	"errors"
	"maps"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// The requests of this file change nothing. None looks for a coordinator, which on a new cluster creates Kafka's internal topics.

// Node is a live broker.
type Node struct {
	ID      int32
	Address string // as advertised
}

// Nodes lists the live brokers by id.
func (c *Client) Nodes(ctx context.Context) (nodes []Node, err error) {
	err = ask(ctx, c, route{}, &kmsg.MetadataRequest{Topics: []kmsg.MetadataRequestTopic{}}, func(answer *kmsg.MetadataResponse) error {
		for _, b := range answer.Brokers {
			nodes = append(nodes, Node{b.NodeID, net.JoinHostPort(b.Host, strconv.Itoa(int(b.Port)))})
		}
		if len(nodes) == 0 {
			return errIncomplete
		}
		return nil
	})
	slices.SortFunc(nodes, func(a, b Node) int { return int(a.ID - b.ID) })
	return nodes, err
}

// Try connects to one address and logs in.
func (c *Client) Try(ctx context.Context, address string) (refused bool, err error) {
	_, err = c.config.reach(ctx, address)
	return isRefusal(err), err
}

// Survey is how a topic stands, or would once created.
type Survey struct {
	Topic
	Exists           bool
	Replicas, InSync int     // the least of any partition; 0 if unknown
	Leaderless       []int32 // partitions
	granted          int32   // a bit for each operation
}

// Lacks returns those of the operations that Kafka would refuse on the topic.
func (s Survey) Lacks(operations ...string) []string {
	return slices.DeleteFunc(slices.Clone(operations), func(name string) bool {
		operation, _ := kmsg.ParseACLOperation(name) // the names are ours
		return grants(s.granted, operation)
	})
}

// grants also holds if the broker does not tell.
func grants(bits int32, operation kmsg.ACLOperation) bool {
	return bits == math.MinInt32 || bits&(1<<operation) != 0
}

// Survey looks at a topic, which may be missing. Its settings are empty if they may not be read.
func (c *Client) Survey(ctx context.Context, name string) (s Survey, err error) {
	request := &kmsg.MetadataRequest{Topics: []kmsg.MetadataRequestTopic{{Topic: &name}}, IncludeTopicAuthorizedOperations: true}
	err = ask(ctx, c, route{}, request, func(answer *kmsg.MetadataResponse) error {
		if len(answer.Topics) != 1 {
			return errIncomplete
		}
		s = surveyOf(name, &answer.Topics[0])
		if err := errorOf(answer.Topics[0].ErrorCode); !errors.Is(err, kafka.UnknownTopicOrPartition) {
			return err
		}
		return nil
	})
	if err == nil && s.Exists {
		s.Settings, err = c.allSettings(ctx, anyBroker, kmsg.ConfigResourceTypeTopic, name)
	}
	return s, err
}

func surveyOf(name string, t *kmsg.MetadataResponseTopic) Survey {
	s := Survey{Topic: Topic{Name: name, ID: t.TopicID, Partitions: int32(len(t.Partitions))}, Exists: t.ErrorCode == 0, granted: t.AuthorizedOperations}
	for i, p := range t.Partitions {
		if i == 0 {
			s.Replicas, s.InSync = len(p.Replicas), len(p.ISR)
		}
		if s.Replicas, s.InSync = min(s.Replicas, len(p.Replicas)), min(s.InSync, len(p.ISR)); p.Leader < 0 {
			s.Leaderless = append(s.Leaderless, p.Partition)
		}
	}
	return s
}

// NodeSettings returns a broker's settings, which are empty if they may not be read.
func (c *Client) NodeSettings(ctx context.Context, node Node) (map[string]string, error) {
	return c.allSettings(ctx, node.ID, kmsg.ConfigResourceTypeBroker, strconv.Itoa(int(node.ID)))
}

func (c *Client) allSettings(ctx context.Context, broker int32, kind kmsg.ConfigResourceType, name string) (map[string]string, error) {
	request := &kmsg.DescribeConfigsRequest{Resources: []kmsg.DescribeConfigsRequestResource{{ResourceType: kind, ResourceName: name}}}
	answer, err := askNode[*kmsg.DescribeConfigsResponse](ctx, c, broker, request)
	settings := map[string]string{}
	if errors.As(err, new(MissingACL)) {
		return settings, nil
	}
	for _, resource := range answer.Resources {
		for _, setting := range resource.Configs {
			settings[setting.Name] = orEmpty(setting.Value)
		}
	}
	return settings, err
}

// askNode retries until one broker answers, whatever it says.
func askNode[R kmsg.Response](ctx context.Context, c *Client, broker int32, request kmsg.Request) (answer R, err error) {
	err = c.retry(ctx, route{}, func(int32) (err error) {
		answer, err = call[R](ctx, c, broker, request)
		return err
	})
	return answer, err
}

// Rehearse has Kafka validate the creation of a topic, and fills in how it would turn out.
func (c *Client) Rehearse(ctx context.Context, s *Survey, want Topic, replicas int16) error {
	topic := kmsg.CreateTopicsRequestTopic{Topic: want.Name, NumPartitions: want.Partitions, ReplicationFactor: -1}
	if replicas > 0 {
		topic.ReplicationFactor = replicas
	}
	for name, value := range want.Settings {
		topic.Configs = append(topic.Configs, kmsg.CreateTopicsRequestTopicConfig{Name: name, Value: &value})
	}
	request := &kmsg.CreateTopicsRequest{Topics: []kmsg.CreateTopicsRequestTopic{topic}, ValidateOnly: true, TimeoutMillis: int32(requestTimeout.Milliseconds() / 2)}
	return c.retry(ctx, route{}, func(int32) error {
		answer, err := callController[*kmsg.CreateTopicsResponse](ctx, c, request)
		if err != nil {
			return err
		} else if len(answer.Topics) != 1 {
			return errIncomplete
		}
		t := &answer.Topics[0]
		s.Settings, s.Replicas = maps.Clone(want.Settings), int(max(t.ReplicationFactor, replicas))
		s.Partitions, s.InSync = want.Partitions, s.Replicas
		for _, setting := range t.Configs {
			s.Settings[setting.Name] = orEmpty(setting.Value)
		}
		if t.ErrorCode != 0 && orEmpty(t.ErrorMessage) != "" {
			return errors.New(strings.TrimSuffix(*t.ErrorMessage, "."))
		}
		return errorOf(t.ErrorCode)
	})
}

// MayCommit returns a MissingACL unless the transactional id may be used. It asks to abort for a producer that never was, and so fences nobody.
func (c *Client) MayCommit(ctx context.Context, transactionalID string) error {
	_, err := askNode[*kmsg.EndTxnResponse](ctx, c, anyBroker, &kmsg.EndTxnRequest{TransactionalID: transactionalID, ProducerID: math.MaxInt64})
	return err
}

// Members returns the size of a group, and its members' protocol if they have agreed on one; or a MissingACL if it may not be joined.
func (c *Client) Members(ctx context.Context, nodes []Node, group string) (members int, protocol string, err error) {
	for _, node := range nodes {
		answer, err := askNode[*kmsg.DescribeGroupsResponse](ctx, c, node.ID, &kmsg.DescribeGroupsRequest{Groups: []string{group}, IncludeAuthorizedOperations: true})
		if err != nil {
			return 0, "", err
		}
		for _, g := range answer.Groups {
			if kafka.Error(g.ErrorCode) == kafka.GroupAuthorizationFailed || g.ErrorCode == 0 && !grants(g.AuthorizedOperations, kmsg.ACLOperationRead) {
				return 0, "", MissingACL{[]string{"Read"}, group, kafka.GroupAuthorizationFailed}
			} else if g.ErrorCode == 0 {
				return len(g.Members), g.Protocol, nil
			}
		}
	}
	// A new cluster has no coordinator yet, but authorizes a heartbeat before it says so.
	_, err = askNode[*kmsg.HeartbeatResponse](ctx, c, anyBroker, &kmsg.HeartbeatRequest{Group: group, Generation: -1, MemberID: "alpa-check"})
	return 0, "", err
}
