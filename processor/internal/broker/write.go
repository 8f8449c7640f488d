package broker

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
	"golang.org/x/sync/errgroup"
)

// mostRequestBytes is where a request takes no further batch.
const mostRequestBytes = 4 << 20

// queue is what is left to write to one partition.
type queue struct {
	Partition
	outbox   *Outbox
	head     batch  // sealed, so that every attempt sends the same bytes; nil at the end
	rest     []byte // the batches after it
	sequence int32  // of head
}

// Write sends the outboxes' records, waits until all replicas in sync have them, and empties the outboxes.
//
// A broker gets one request at a time, for all the partitions that it leads. It checks each request of a transaction
// with the coordinator, and turns away those that wait beside another: many partitions would take as many turns.
func (p *Producer) Write(ctx context.Context, outboxes ...*Outbox) (err error) {
	var queues []*queue
	for _, o := range outboxes {
		for index := range o.topic.Partitions {
			if data := o.partitions[index].data; len(data) > 0 {
				q := &queue{Partition: o.topic.Partition(index), outbox: o, rest: data}
				q.sequence = p.sequences[q.Partition]
				p.advance(q)
				queues = append(queues, q)
			}
		}
	}
	for len(queues) > 0 && err == nil {
		err = p.writeRound(ctx, queues)
		for _, q := range queues {
			p.sequences[q.Partition] = q.sequence
		}
		queues = slices.DeleteFunc(queues, func(q *queue) bool { return q.head == nil })
	}
	for _, o := range outboxes {
		o.reset()
	}
	return err
}

// advance seals a queue's next batch.
func (p *Producer) advance(q *queue) {
	if q.head = nil; len(q.rest) == 0 {
		return
	}
	size := atLeaderEpoch + be.Uint32(q.rest[atLength:])
	q.head, q.rest = q.outbox.fitted(q.rest[:size]), q.rest[size:]
	if p.id < 0 {
		q.sequence = -1
	}
	q.head.seal(p.id, p.epoch, q.sequence, p.transactional != nil)
}

// writeRound writes at least one batch for each leader. Leaders may move meanwhile, so each round looks anew.
func (p *Producer) writeRound(ctx context.Context, queues []*queue) error {
	byLeader := map[int32][]*queue{}
	for _, q := range queues {
		leader, known := p.client.knownRoute(q.leader())
		if !known {
			leader = anyBroker
		}
		byLeader[leader] = append(byLeader[leader], q)
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, led := range byLeader {
		group.Go(func() error { return p.writeFirst(ctx, led) })
	}
	return group.Wait()
}

// writeFirst insists on the first queue's batch, and takes along those of the others that have the same leader.
func (p *Producer) writeFirst(ctx context.Context, queues []*queue) error {
	first := queues[0]
	failed := first
	err := p.client.retry(ctx, first.leader(), func(broker int32) (err error) {
		sent, size := []*queue{first}, len(first.head)
		for _, q := range queues[1:] {
			if leader, known := p.client.knownRoute(q.leader()); known && leader == broker && q.head != nil && size < mostRequestBytes {
				sent, size = append(sent, q), size+len(q.head)
			}
		}
		response, failure := call[*kmsg.ProduceResponse](ctx, p.client, broker, p.produceRequest(sent))
		if failure != nil {
			p.doubtful.Store(true)
		}
		answers := answersOf(response)
		for _, q := range sent {
			cause := failure
			if cause == nil {
				cause = p.takeAnswer(q, answers[q.leader()])
			}
			switch {
			case cause == nil:
			case !retriable(cause):
				failed = q
				return cause
			case q == first:
				err = cause
			case !errors.Is(cause, kafka.ConcurrentTransactions):
				p.client.forget(q.leader())
			}
		}
		return err
	})
	switch {
	case err == nil:
		return nil
	case errors.As(err, new(MissingACL)): // of any topic in the request, which it names
		return fmt.Errorf("writing records: %w", err)
	case errors.Is(err, kafka.MessageSizeTooLarge):
		return fmt.Errorf("topic %s refuses a batch of %d bytes: raise its max.message.bytes", failed.Topic, len(failed.head))
	}
	return fmt.Errorf("writing to %v: %w", failed.Partition, err)
}

// produceRequest has each queue's head. Those of a topic must follow each other.
func (p *Producer) produceRequest(queues []*queue) *kmsg.ProduceRequest {
	request := kmsg.NewPtrProduceRequest()
	request.TransactionID, request.Acks, request.TimeoutMillis = p.transactional, -1, int32(requestTimeout.Milliseconds()*3/4)
	for i, q := range queues {
		if i == 0 || q.Topic != queues[i-1].Topic {
			request.Topics = append(request.Topics, kmsg.ProduceRequestTopic{Topic: q.Topic})
		}
		topic := &request.Topics[len(request.Topics)-1]
		topic.Partitions = append(topic.Partitions, kmsg.ProduceRequestTopicPartition{Partition: q.Index, Records: q.head})
	}
	return request
}

func answersOf(response *kmsg.ProduceResponse) map[route]*kmsg.ProduceResponseTopicPartition {
	answers := map[route]*kmsg.ProduceResponseTopicPartition{}
	for _, t := range response.Topics {
		for i := range t.Partitions {
			answers[route{t.Topic, t.Partitions[i].Partition}] = &t.Partitions[i]
		}
	}
	return answers
}

// takeAnswer advances a queue whose batch the broker has.
func (p *Producer) takeAnswer(q *queue, got *kmsg.ProduceResponseTopicPartition) error {
	switch {
	case got == nil:
		return errIncomplete
	case kafka.Error(got.ErrorCode) == kafka.DuplicateSequenceNumber: // it had the batch already, and does not say where
	case got.ErrorCode != 0:
		return withMessage(errorOf(got.ErrorCode), got.ErrorMessage)
	case got.BaseOffset >= 0:
		q.outbox.partitions[q.Index].offset = got.BaseOffset + int64(q.head.count())
	}
	q.sequence = (q.sequence + q.head.count()) & math.MaxInt32
	p.advance(q)
	return nil
}
