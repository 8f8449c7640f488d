package broker

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

const transactionTimeout = time.Minute

// Producer writes each record once and in order, whatever has to be retried.
// It serves one caller at a time, and none after an error.
type Producer struct {
	client        *Client
	transactional *string // its id, or nil
	id            int64
	epoch         int16
	sequences     map[Partition]int32
	doubtful      atomic.Bool // a request went unanswered, and may still reach the broker

	// OnRenewal is called when Commit has taken a new epoch, which could have been a successor's. An error ends the commit.
	OnRenewal func(context.Context) error
}

// NewProducer returns a producer for Write, or with a transactional id for Commit.
// Taking that id fences its last holder, and settles the transaction that it left open.
// It fails with ErrFenced if it loses a race with that holder.
func (c *Client) NewProducer(ctx context.Context, transactionalID string) (*Producer, error) {
	p := &Producer{client: c, id: -1, epoch: -1}
	if transactionalID != "" {
		p.transactional = &transactionalID
	}
	if err := p.newEpoch(ctx); err != nil {
		return nil, fmt.Errorf("starting a producer: %w", asFenced(err))
	}
	return p, nil
}

// Append writes records outside any transaction and returns an offset after them, which all replicas in sync
// have reached. Records may be written twice. It empties the outbox, which must hold records for one partition.
func (c *Client) Append(ctx context.Context, o *Outbox, partition int32) (end int64, err error) {
	p := &Producer{client: c, id: -1, epoch: -1, sequences: map[Partition]int32{}}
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
			p.id, p.epoch, p.sequences = answer.ProducerID, answer.ProducerEpoch, map[Partition]int32{}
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
