package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
	"golang.org/x/sync/errgroup"
)

// ErrFenced is wrapped by the errors of Commit and NewProducer once Kafka no longer takes this producer's transactions:
// it has a successor, or its transaction timed out. Whether that was committed shows only in the topics.
var ErrFenced = errors.New("fenced")

// Commit writes the outboxes' records and a group's offsets in one transaction, and empties the outboxes.
func (p *Producer) Commit(ctx context.Context, outboxes []*Outbox, group string, offsets []Offset) error {
	return asFenced(p.commit(ctx, outboxes, group, offsets))
}

func asFenced(err error) error {
	for _, fenced := range []kafka.Error{
		kafka.ProducerFenced, kafka.InvalidProducerEpoch, kafka.InvalidTransactionState, kafka.InvalidProducerIDMapping,
		kafka.OutOfOrderSequenceNumber, kafka.UnknownProducerId, kafka.TransactionCoordinatorFenced,
	} {
		if errors.Is(err, fenced) {
			return fmt.Errorf("%w (Kafka error %d)", ErrFenced, int(fenced))
		}
	}
	return err
}

func (p *Producer) renew(ctx context.Context) error {
	if err := p.newEpoch(ctx); err != nil {
		return fmt.Errorf("renewing the producer: %w", err)
	}
	return p.OnRenewal(ctx)
}

func (p *Producer) commit(ctx context.Context, outboxes []*Outbox, group string, offsets []Offset) error {
	// A late copy of an unanswered request could end this transaction halfway. A new epoch voids it.
	if p.doubtful.Load() {
		if err := p.renew(ctx); err != nil {
			return err
		}
	}
	err := p.addPartitions(ctx, outboxes)
	if errors.Is(err, kafka.InvalidProducerIDMapping) { // Kafka forgets an id that has been idle for a week
		if err = p.renew(ctx); err == nil {
			err = p.addPartitions(ctx, outboxes)
		}
	}
	if err != nil {
		return fmt.Errorf("beginning a transaction: %w", err)
	}

	parts, partsCtx := errgroup.WithContext(ctx)
	parts.Go(func() error { return p.Write(partsCtx, outboxes...) })
	parts.Go(func() error { return p.addOffsets(partsCtx, group, offsets) })
	if err := parts.Wait(); err != nil {
		return err
	}

	request := kmsg.NewPtrEndTxnRequest()
	request.TransactionalID, request.ProducerID, request.ProducerEpoch, request.Commit = *p.transactional, p.id, p.epoch, true
	err = askNoting(ctx, p, p.coordinator(), request, func(answer *kmsg.EndTxnResponse) error { return errorOf(answer.ErrorCode) })
	if err != nil {
		return fmt.Errorf("committing a transaction: %w", err)
	}
	return nil
}

func (p *Producer) addPartitions(ctx context.Context, outboxes []*Outbox) error {
	request := kmsg.NewPtrAddPartitionsToTxnRequest()
	request.TransactionalID, request.ProducerID, request.ProducerEpoch = *p.transactional, p.id, p.epoch
	for _, o := range outboxes {
		topic := kmsg.AddPartitionsToTxnRequestTopic{Topic: o.topic.Name}
		for index := range o.topic.Partitions {
			if len(o.partitions[index].data) > 0 {
				topic.Partitions = append(topic.Partitions, index)
			}
		}
		if len(topic.Partitions) > 0 {
			request.Topics = append(request.Topics, topic)
		}
	}
	return askNoting(ctx, p, p.coordinator(), request, func(answer *kmsg.AddPartitionsToTxnResponse) error {
		var skipped error
		for _, t := range answer.Topics {
			for _, partition := range t.Partitions {
				if err := errorOf(partition.ErrorCode); errors.Is(err, kafka.BrokerAuthorizationFailed) {
					skipped = err // kafka-go's name for OPERATION_NOT_ATTEMPTED: another partition has the cause
				} else if err != nil {
					return fmt.Errorf("topic %s: %w", t.Topic, err)
				}
			}
		}
		return cmp.Or(skipped, errorOf(answer.ErrorCode))
	})
}

func (p *Producer) addOffsets(ctx context.Context, group string, offsets []Offset) error {
	if len(offsets) == 0 {
		return nil
	}
	add := kmsg.NewPtrAddOffsetsToTxnRequest()
	add.TransactionalID, add.ProducerID, add.ProducerEpoch, add.Group = *p.transactional, p.id, p.epoch, group
	err := askNoting(ctx, p, p.coordinator(), add, func(answer *kmsg.AddOffsetsToTxnResponse) error { return errorOf(answer.ErrorCode) })
	if err == nil {
		err = p.sendOffsets(ctx, group, offsets)
	}
	if err != nil {
		return fmt.Errorf("committing the offsets of group %q: %w", group, err)
	}
	return nil
}

func (p *Producer) sendOffsets(ctx context.Context, group string, offsets []Offset) error {
	request := kmsg.NewPtrTxnOffsetCommitRequest()
	request.TransactionalID, request.ProducerID, request.ProducerEpoch, request.Group = *p.transactional, p.id, p.epoch, group
	slices.SortStableFunc(offsets, func(a, b Offset) int { return cmp.Compare(a.Topic, b.Topic) })
	for i, o := range offsets {
		if i == 0 || o.Topic != offsets[i-1].Topic {
			request.Topics = append(request.Topics, kmsg.TxnOffsetCommitRequestTopic{Topic: o.Topic})
		}
		topic := &request.Topics[len(request.Topics)-1]
		topic.Partitions = append(topic.Partitions, kmsg.TxnOffsetCommitRequestTopicPartition{
			Partition: o.Partition, Offset: o.Offset, LeaderEpoch: -1, Metadata: &o.Note,
		})
	}
	return askNoting(ctx, p, route{group, groupCoordinator}, request, func(answer *kmsg.TxnOffsetCommitResponse) error {
		for _, t := range answer.Topics {
			for _, partition := range t.Partitions {
				if partition.ErrorCode != 0 {
					return errorOf(partition.ErrorCode)
				}
			}
		}
		return nil
	})
}
