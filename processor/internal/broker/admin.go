package broker

import (
	"context"
	"errors"
	"fmt"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Trim deletes a partition's records before an offset.
func (c *Client) Trim(ctx context.Context, p Partition, offset int64) error {
	request := kmsg.NewPtrDeleteRecordsRequest()
	request.TimeoutMillis = int32(requestTimeout.Milliseconds() / 2)
	request.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: p.Topic, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Partition: p.Index, Offset: offset}}}}
	err := ask(ctx, c, p.leader(), request, func(answer *kmsg.DeleteRecordsResponse) error {
		if len(answer.Topics) != 1 || len(answer.Topics[0].Partitions) != 1 {
			return errIncomplete
		}
		// A timeout is about a slow replica, which follows in its own time.
		if err := errorOf(answer.Topics[0].Partitions[0].ErrorCode); !errors.Is(err, kafka.RequestTimedOut) {
			return err
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("deleting the records of %v before offset %d: %w", p, offset, err)
	}
	return nil
}

// Widen returns the topic with at least so many partitions, after adding those that are missing.
func (c *Client) Widen(ctx context.Context, topic Topic, partitions int32) (Topic, error) {
	if topic.Partitions >= partitions {
		return topic, nil
	}
	request := kmsg.NewPtrCreatePartitionsRequest()
	request.TimeoutMillis = int32(requestTimeout.Milliseconds() / 2)
	request.Topics = []kmsg.CreatePartitionsRequestTopic{{Topic: topic.Name, Count: partitions}}
	err := c.retry(ctx, route{}, func(int32) error {
		found, err := c.metadata(ctx, topic.Name)
		if err != nil {
			return err
		}
		if topic.Partitions = int32(len(found.Partitions)); topic.Partitions >= partitions {
			return nil
		}
		answer, err := callController[*kmsg.CreatePartitionsResponse](ctx, c, request)
		if err != nil {
			return err
		}
		for _, t := range answer.Topics {
			// Another worker may have been first.
			if err := errorOf(t.ErrorCode); err != nil && !errors.Is(err, kafka.InvalidPartitionNumber) {
				return withMessage(err, t.ErrorMessage)
			}
		}
		return kafka.LeaderNotAvailable // until the metadata shows them
	})
	if err != nil {
		return topic, fmt.Errorf("giving topic %q %d partitions (%w): add them yourself, or mend the cause", topic.Name, partitions, err)
	}
	return topic, nil
}

func callController[R kmsg.Response](ctx context.Context, c *Client, request kmsg.Request) (answer R, err error) {
	cluster := kmsg.NewPtrMetadataRequest()
	cluster.Topics = []kmsg.MetadataRequestTopic{}
	layout, err := call[*kmsg.MetadataResponse](ctx, c, anyBroker, cluster)
	if err != nil {
		return answer, err
	}
	return call[R](ctx, c, layout.ControllerID, request)
}

// ListMembers returns a group's members.
func (c *Client) ListMembers(ctx context.Context, group string) (members []kmsg.DescribeGroupsResponseGroupMember, err error) {
	request := kmsg.NewPtrDescribeGroupsRequest()
	request.Groups = []string{group}
	err = ask(ctx, c, route{group, groupCoordinator}, request, func(answer *kmsg.DescribeGroupsResponse) error {
		if len(answer.Groups) != 1 {
			return errIncomplete
		}
		members = answer.Groups[0].Members
		return errorOf(answer.Groups[0].ErrorCode)
	})
	if err != nil && !errors.Is(err, kafka.GroupIdNotFound) {
		return nil, fmt.Errorf("describing group %q: %w", group, err)
	}
	return members, nil
}

// Evict removes members from a group, without waiting for them to time out.
func (c *Client) Evict(ctx context.Context, group string, members []kmsg.DescribeGroupsResponseGroupMember) error {
	request := kmsg.NewPtrLeaveGroupRequest()
	request.Group = group
	for _, m := range members {
		request.Members = append(request.Members, kmsg.LeaveGroupRequestMember{MemberID: m.MemberID, InstanceID: m.InstanceID})
	}
	err := ask(ctx, c, route{group, groupCoordinator}, request, func(answer *kmsg.LeaveGroupResponse) error { return errorOf(answer.ErrorCode) })
	if err != nil {
		return fmt.Errorf("removing the members of group %q: %w", group, err)
	}
	return nil
}
