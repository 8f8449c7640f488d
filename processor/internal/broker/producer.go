package broker

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
	"golang.org/x/sync/errgroup"
)

const (
	transactionTimeout = time.Minute
	parallelWrites     = 16
)

// Producer writes each record once and in order, whatever has to be retried.
// It serves one caller at a time, and none after an error.
type Producer struct {
	client        *Client
	transactional *string // its id, or nil
	id            int64
	epoch         int16
	sequences     map[Partition]*int32
	doubtful      atomic.Bool // a request went unanswered, and may still reach the broker

	// OnRenewal is called when Commit has taken a new epoch, which could have been a successor's. An error ends the commit.
	OnRenewal func(context.Context) error
}

// NewProducer returns a producer for Write, or with a transactional id for Commit.
// Taking that id fences its last holder, and settles the transaction that it left open.
func (c *Client) NewProducer(ctx context.Context, transactionalID string) (*Producer, error) {
	p := &Producer{client: c, id: -1, epoch: -1}
	if transactionalID != "" {
		p.transactional = &transactionalID
	}
	if err := p.newEpoch(ctx); err != nil {
		return nil, fmt.Errorf("starting a producer: %w", err)
	}
	return p, nil
}

// Append writes records outside any transaction and returns an offset after them, which all replicas in sync
// have reached. Records may be written twice. It empties the outbox, which must hold records for one partition.
func (c *Client) Append(ctx context.Context, o *Outbox, partition int32) (end int64, err error) {
	p := &Producer{client: c, id: -1, epoch: -1, sequences: map[Partition]*int32{}}
	err = p.Write(ctx, o)
	return o.Written(partition), err
}

func (p *Producer) coordinator() route {
	if p.transactional == nil {
		return route{}
	}
	return route{*p.transactional, transactionCoordinator}
}

// newEpoch presents the current id and epoch, so that Kafka refuses a producer that has been fenced.
func (p *Producer) newEpoch(ctx context.Context) error {
	request := kmsg.NewPtrInitProducerIDRequest()
	request.TransactionalID, request.ProducerID, request.ProducerEpoch = p.transactional, p.id, p.epoch
	request.TransactionTimeoutMillis = int32(transactionTimeout.Milliseconds())
	p.doubtful.Store(false)
	return ask(ctx, p.client, p.coordinator(), request, func(answer *kmsg.InitProducerIDResponse) error {
		if answer.ErrorCode == 0 {
			p.id, p.epoch, p.sequences = answer.ProducerID, answer.ProducerEpoch, map[Partition]*int32{}
		}
		return errorOf(answer.ErrorCode)
	})
}

// askNoting is ask for the requests that change something.
func askNoting[R kmsg.Response](ctx context.Context, p *Producer, to route, request kmsg.Request, check func(R) error) error {
	return p.client.retry(ctx, to, func(broker int32) error {
		answer, err := call[R](ctx, p.client, broker, request)
		if err != nil {
			p.doubtful.Store(true)
			return err
		}
		return check(answer)
	})
}

// Write sends the outboxes' records, waits until all replicas in sync have them, and empties the outboxes.
func (p *Producer) Write(ctx context.Context, outboxes ...*Outbox) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelWrites)
	for _, o := range outboxes {
		for index := range o.topic.Partitions {
			if len(o.partitions[index].data) == 0 {
				continue
			}
			partition := o.topic.Partition(index)
			if p.sequences[partition] == nil {
				p.sequences[partition] = new(int32)
			}
			sequence := p.sequences[partition]
			group.Go(func() error { return p.writePartition(ctx, o, partition, sequence) })
		}
	}
	err := group.Wait()
	for _, o := range outboxes {
		o.reset()
	}
	return err
}

func (p *Producer) writePartition(ctx context.Context, o *Outbox, partition Partition, sequence *int32) error {
	out := &o.partitions[partition.Index]
	for rest := out.data; len(rest) > 0; {
		size := atLeaderEpoch + be.Uint32(rest[atLength:])
		b := o.fitted(rest[:size])
		rest = rest[size:]
		if p.id < 0 {
			*sequence = -1
		}
		b.seal(p.id, p.epoch, *sequence, p.transactional != nil)
		first, err := p.produce(ctx, partition, b)
		if errors.Is(err, kafka.MessageSizeTooLarge) {
			return fmt.Errorf("topic %s refuses a batch of %d bytes: raise its max.message.bytes", partition.Topic, len(b))
		} else if err != nil {
			return fmt.Errorf("writing to %v: %w", partition, err)
		}
		*sequence = (*sequence + b.count()) & math.MaxInt32
		if first >= 0 {
			out.offset = first + int64(b.count())
		}
	}
	return nil
}

// produce returns the batch's first offset, or -1 if the broker only says that it has it already.
func (p *Producer) produce(ctx context.Context, partition Partition, b batch) (first int64, err error) {
	request := kmsg.NewPtrProduceRequest()
	request.TransactionID, request.Acks, request.TimeoutMillis = p.transactional, -1, int32(requestTimeout.Milliseconds()*3/4)
	request.Topics = []kmsg.ProduceRequestTopic{{
		Topic: partition.Topic, Partitions: []kmsg.ProduceRequestTopicPartition{{Partition: partition.Index, Records: b}},
	}}
	err = askNoting(ctx, p, partition.leader(), request, func(answer *kmsg.ProduceResponse) error {
		if len(answer.Topics) != 1 || len(answer.Topics[0].Partitions) != 1 {
			return errIncomplete
		}
		got := &answer.Topics[0].Partitions[0]
		first = got.BaseOffset
		if kafka.Error(got.ErrorCode) == kafka.DuplicateSequenceNumber {
			first = -1
			return nil
		}
		return withMessage(errorOf(got.ErrorCode), got.ErrorMessage)
	})
	return first, err
}
