package broker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// What a group's coordinator can say to a member that is no failure.
var (
	ErrRebalancing = errors.New("the group is rebalancing")
	ErrEvicted     = errors.New("the group has gone on without this member")
)

// ErrOtherProtocol is wrapped by the error of Join when the group's members are of another kind.
var ErrOtherProtocol = errors.New("has members of another kind")

// consumerProtocol makes Kafka's tools show who reads which partition.
const consumerProtocol = "consumer"

// Member is a static member of a consumer group: one that comes back under the same Instance
// takes its old place at once, without waiting for that to time out. It serves one caller at a time.
type Member struct {
	Client                    *Client
	Group, Instance, Protocol string
	Topics                    []string
	Timeout                   time.Duration

	id         string
	generation int32
}

// Share is what a group's leader gives a member.
type Share struct {
	Partitions map[string][]int32 // by topic
	Data       []byte
}

// Join takes part in a rebalance, and returns the data of this member's share.
// If it is made the leader, divide gets each member's data by its id.
func (m *Member) Join(ctx context.Context, data []byte, divide func(map[string][]byte) map[string]Share) ([]byte, error) {
	join := kmsg.NewPtrJoinGroupRequest()
	join.Group, join.MemberID, join.InstanceID, join.ProtocolType = m.Group, m.id, &m.Instance, consumerProtocol
	join.SessionTimeoutMillis, join.RebalanceTimeoutMillis = int32(m.Timeout.Milliseconds()), int32(m.Timeout.Milliseconds())
	join.Protocols = []kmsg.JoinGroupRequestProtocol{{Name: m.Protocol, Metadata: (&kmsg.ConsumerMemberMetadata{Topics: m.Topics, UserData: data}).AppendTo(nil)}}
	// An answer waits for a dead member to time out, or for a new group's first members.
	patience := m.Timeout + 5*time.Second
	joined, err := askGroup(ctx, m, join, patience, func(r *kmsg.JoinGroupResponse) int16 {
		if kafka.Error(r.ErrorCode) == kafka.MemberIDRequired {
			m.id = r.MemberID
		}
		return r.ErrorCode
	})
	if err != nil {
		return nil, err
	}
	m.id, m.generation = joined.MemberID, joined.Generation

	sync := kmsg.NewPtrSyncGroupRequest()
	sync.Group, sync.Generation, sync.MemberID, sync.InstanceID = m.Group, m.generation, m.id, &m.Instance
	sync.ProtocolType, sync.Protocol = new(consumerProtocol), &m.Protocol
	if joined.LeaderID == m.id {
		sync.GroupAssignment = m.lead(joined.Members, divide)
	}
	synced, err := askGroup(ctx, m, sync, patience, func(r *kmsg.SyncGroupResponse) int16 { return r.ErrorCode })
	if err != nil {
		return nil, err
	}
	var share kmsg.ConsumerMemberAssignment
	if share.ReadFrom(synced.MemberAssignment) != nil {
		return nil, ErrRebalancing // the leader left this member out
	}
	return share.UserData, nil
}

func (m *Member) lead(members []kmsg.JoinGroupResponseMember, divide func(map[string][]byte) map[string]Share) (all []kmsg.SyncGroupRequestGroupAssignment) {
	data := map[string][]byte{}
	for _, member := range members {
		var metadata kmsg.ConsumerMemberMetadata
		if metadata.ReadFrom(member.ProtocolMetadata) == nil {
			data[member.MemberID] = metadata.UserData
		}
	}
	for id, share := range divide(data) {
		assignment := kmsg.ConsumerMemberAssignment{UserData: share.Data}
		for topic, partitions := range share.Partitions {
			assignment.Topics = append(assignment.Topics, kmsg.ConsumerMemberAssignmentTopic{Topic: topic, Partitions: partitions})
		}
		all = append(all, kmsg.SyncGroupRequestGroupAssignment{MemberID: id, MemberAssignment: assignment.AppendTo(nil)})
	}
	return all
}

// Heartbeat keeps the member in its group. With ErrRebalancing it is still in, and must join again.
func (m *Member) Heartbeat(ctx context.Context) error {
	request := kmsg.NewPtrHeartbeatRequest()
	request.Group, request.Generation, request.MemberID, request.InstanceID = m.Group, m.generation, m.id, &m.Instance
	// Giving up early leaves time to find the successor of a frozen coordinator.
	_, err := askGroup(ctx, m, request, max(m.Timeout/3, time.Second), func(r *kmsg.HeartbeatResponse) int16 { return r.ErrorCode })
	return err
}

// Leave lets the group go on at once.
func (m *Member) Leave(ctx context.Context) error {
	request := kmsg.NewPtrLeaveGroupRequest()
	request.Group, request.Members = m.Group, []kmsg.LeaveGroupRequestMember{{MemberID: m.id, InstanceID: &m.Instance}}
	_, err := askGroup(ctx, m, request, requestTimeout, func(r *kmsg.LeaveGroupResponse) int16 { return r.ErrorCode })
	return err
}

func askGroup[R kmsg.Response](ctx context.Context, m *Member, request kmsg.Request, timeout time.Duration, codeOf func(R) int16) (answer R, err error) {
	var news error
	err = m.Client.retry(ctx, route{m.Group, groupCoordinator}, func(broker int32) (err error) {
		if answer, err = callWithin[R](ctx, m.Client, broker, request, timeout); err != nil {
			return err
		}
		if news = m.interpret(kafka.Error(codeOf(answer))); news == nil {
			err = errorOf(codeOf(answer))
		}
		return err
	})
	if err != nil {
		err = fmt.Errorf("in group %q: %w", m.Group, err)
	}
	return answer, cmp.Or(err, news)
}

func (m *Member) interpret(code kafka.Error) error {
	switch code { //nolint:exhaustive // the others are failures
	case kafka.RebalanceInProgress, kafka.MemberIDRequired:
		return ErrRebalancing
	case kafka.IllegalGeneration:
		return ErrEvicted
	case kafka.UnknownMemberId, kafka.GroupIdNotFound:
		m.id = ""
		return ErrEvicted
	case kafka.FencedInstanceID:
		// Another live process has the same name, and the two must not evict each other for ever.
		m.id, m.Instance = "", "alpa-"+rand.Text()
		return ErrEvicted
	case kafka.InconsistentGroupProtocol:
		return fmt.Errorf("group %q %w", m.Group, ErrOtherProtocol)
	case kafka.InvalidSessionTimeout:
		return fmt.Errorf("the brokers refuse a lease of %v: choose a --lease-timeout between their group.min.session.timeout.ms and group.max.session.timeout.ms, usually 6s and 30m", m.Timeout)
	}
	return nil
}
