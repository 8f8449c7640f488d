package broker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// MissingACL is a refused authorization. It wraps Kafka's error code.
type MissingACL struct {
	operations []string // as kafka-acls spells them
	name       string
	code       kafka.Error // which says what kind of resource has the name
}

var resourceKinds = map[kafka.Error]string{
	kafka.TopicAuthorizationFailed:           "topic",
	kafka.GroupAuthorizationFailed:           "group",
	kafka.TransactionalIDAuthorizationFailed: "transactional id",
}

func (m MissingACL) Error() string {
	kind, named := resourceKinds[m.code]
	if !named {
		return "not authorized to produce: grant the ACL Write on the topic, or IdempotentWrite on the cluster"
	}
	text := fmt.Sprintf("not authorized: grant the ACL %s on %s %q (kafka-acls --add --operation %s --%s %[3]s)",
		strings.Join(m.operations, ", "), kind, m.name, strings.Join(m.operations, " --operation "), strings.ReplaceAll(kind, " ", "-"))
	if slices.Equal(m.operations, []string{"Describe"}) {
		text += ", or at once Read or Write, which include it"
	}
	return text
}

// MissingOnTopic is the error for operations that are not granted on a topic.
func MissingOnTopic(topic string, operations ...string) error {
	return MissingACL{operations, topic, kafka.TopicAuthorizationFailed}
}

func (m MissingACL) Unwrap() error { return m.code }

// audit finds the first refused authorization in an answer.
type audit struct {
	group, transactionalID string
	missing                error
}

// topic takes a code that concerns a topic on which the request needs the operation.
func (a *audit) topic(code int16, operation, topic string) {
	if a.missing == nil && kafka.Error(code) == kafka.TopicAuthorizationFailed {
		a.missing = MissingOnTopic(topic, operation)
	}
	a.note(code)
}

// note names Read and Write even where Describe would do, since they imply it and the next request needs them.
func (a *audit) note(code int16) {
	switch code := kafka.Error(code); {
	case a.missing != nil:
	case code == kafka.GroupAuthorizationFailed:
		a.missing = MissingACL{[]string{"Read"}, a.group, code}
	case code == kafka.TransactionalIDAuthorizationFailed:
		a.missing = MissingACL{[]string{"Write"}, a.transactionalID, code}
	}
}

// denial returns a MissingACL if the answer refuses any part of the request for want of one.
func denial(request kmsg.Request, response kmsg.Response) error {
	var a audit
	a.topicRequests(request, response)
	a.groupRequests(request, response)
	a.transactionRequests(request, response)
	return a.missing
}

func (a *audit) topicRequests(request kmsg.Request, response kmsg.Response) {
	switch r := response.(type) {
	case *kmsg.MetadataResponse:
		for _, t := range r.Topics {
			a.topic(t.ErrorCode, "Describe", orEmpty(t.Topic))
		}
	case *kmsg.ListOffsetsResponse:
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				a.topic(p.ErrorCode, "Describe", t.Topic)
			}
		}
	case *kmsg.FetchResponse:
		for _, asked := range request.(*kmsg.FetchRequest).Topics {
			for _, t := range r.Topics {
				if t.Topic == asked.Topic || t.Topic == "" && t.TopicID == asked.TopicID {
					for _, p := range t.Partitions {
						a.topic(p.ErrorCode, "Read", asked.Topic)
					}
				}
			}
		}
	case *kmsg.CreateTopicsResponse:
		for _, t := range r.Topics {
			a.topic(t.ErrorCode, "Create", t.Topic)
		}
	case *kmsg.CreatePartitionsResponse:
		for _, t := range r.Topics {
			a.topic(t.ErrorCode, "Alter", t.Topic)
		}
	case *kmsg.DescribeConfigsResponse:
		for _, t := range r.Resources {
			a.topic(t.ErrorCode, "DescribeConfigs", t.ResourceName)
		}
	case *kmsg.DeleteRecordsResponse:
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				a.topic(p.ErrorCode, "Delete", t.Topic)
			}
		}
	}
}

func (a *audit) groupRequests(request kmsg.Request, response kmsg.Response) {
	switch r := response.(type) {
	case *kmsg.FindCoordinatorResponse:
		a.group = request.(*kmsg.FindCoordinatorRequest).CoordinatorKey
		a.transactionalID = a.group
		a.note(r.ErrorCode)
	case *kmsg.JoinGroupResponse:
		a.group = request.(*kmsg.JoinGroupRequest).Group
		a.note(r.ErrorCode)
	case *kmsg.SyncGroupResponse:
		a.group = request.(*kmsg.SyncGroupRequest).Group
		a.note(r.ErrorCode)
	case *kmsg.HeartbeatResponse:
		a.group = request.(*kmsg.HeartbeatRequest).Group
		a.note(r.ErrorCode)
	case *kmsg.LeaveGroupResponse:
		a.group = request.(*kmsg.LeaveGroupRequest).Group
		a.note(r.ErrorCode)
	case *kmsg.OffsetFetchResponse:
		a.group = request.(*kmsg.OffsetFetchRequest).Group
		a.note(r.ErrorCode)
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				a.topic(p.ErrorCode, "Describe", t.Topic)
			}
		}
	}
}

func (a *audit) transactionRequests(request kmsg.Request, response kmsg.Response) {
	switch r := response.(type) {
	case *kmsg.InitProducerIDResponse:
		a.transactionalID = orEmpty(request.(*kmsg.InitProducerIDRequest).TransactionalID)
		if a.note(r.ErrorCode); kafka.Error(r.ErrorCode) == kafka.ClusterAuthorizationFailed {
			a.missing = MissingACL{code: kafka.ClusterAuthorizationFailed}
		}
	case *kmsg.AddPartitionsToTxnResponse:
		a.transactionalID = request.(*kmsg.AddPartitionsToTxnRequest).TransactionalID
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				a.topic(p.ErrorCode, "Write", t.Topic)
			}
		}
	case *kmsg.ProduceResponse:
		a.transactionalID = orEmpty(request.(*kmsg.ProduceRequest).TransactionID)
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				a.topic(p.ErrorCode, "Write", t.Topic)
			}
		}
	case *kmsg.AddOffsetsToTxnResponse:
		asked := request.(*kmsg.AddOffsetsToTxnRequest)
		a.group, a.transactionalID = asked.Group, asked.TransactionalID
		a.note(r.ErrorCode)
	case *kmsg.TxnOffsetCommitResponse:
		asked := request.(*kmsg.TxnOffsetCommitRequest)
		a.group, a.transactionalID = asked.Group, asked.TransactionalID
		for _, t := range r.Topics {
			for _, p := range t.Partitions {
				a.topic(p.ErrorCode, "Read", t.Topic)
			}
		}
	case *kmsg.EndTxnResponse:
		a.transactionalID = request.(*kmsg.EndTxnRequest).TransactionalID
		a.note(r.ErrorCode)
	}
}

func orEmpty(s *string) string {
	if s == nil {
		return ""
	}
	return *s
}
