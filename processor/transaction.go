package processor

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/input"
	"example.com/alpa/processor/internal/journal"
)

// transaction is all that one commit writes.
type transaction struct {
	memberships, communities, deadLetterBox, state *broker.Outbox

	offsets    []broker.Offset
	hasEntry   bool          // false only for a last one with nothing to say
	checkpoint *checkpoint   // of the state after it, if one is due
	committed  chan struct{} // closed once it is
	receipt

	key, value  []byte
	cloudEvents *cloudEvents // nil unless their headers are wanted
}

func newTransaction(t *topics, c *Config) *transaction {
	return &transaction{
		memberships: broker.NewOutbox(t.memberships), communities: broker.NewOutbox(t.communities),
		deadLetterBox: broker.NewOutbox(t.deadLetters), state: broker.NewOutbox(t.state),
		receipt: newReceipt(), committed: make(chan struct{}), cloudEvents: newCloudEvents(c),
		key: []byte{}, // the default graph's key is empty, which is not null
	}
}

func newReceipt() receipt {
	return receipt{changes: map[alpa.ChangeType]int{}, lags: map[journal.Source]int64{}}
}

func (t *transaction) size() int {
	return t.memberships.Size() + t.communities.Size() + t.deadLetterBox.Size()
}

func (t *transaction) publish(steps []alpa.Step) {
	t.addSteps(steps)
	for i := range steps {
		step := &steps[i]
		for j := range step.Changes {
			t.publishChange(step, j)
		}
		for j := range step.Memberships {
			t.publishMembership(step, j)
		}
	}
}

func (t *transaction) publishChange(step *alpa.Step, index int) {
	change := &step.Changes[index]
	t.key, t.value = append(t.key[:0], step.Graph...), codec.AppendChange(t.value[:0], step, change)
	var headers *broker.Headers
	if t.cloudEvents != nil {
		headers = t.cloudEvents.ofChange(step, index, t.value)
	}
	t.communities.AddWith(t.communities.PartitionOf(t.key), t.key, t.value, headers)
	t.changes[change.Type]++
}

func (t *transaction) publishMembership(step *alpa.Step, index int) {
	m := step.Memberships[index]
	t.key = codec.AppendMembershipKey(t.key[:0], step.Graph, m.Node)
	if !m.Removed || t.cloudEvents != nil {
		t.value = codec.AppendMembership(t.value[:0], step, m)
	}
	var headers *broker.Headers
	if t.cloudEvents != nil {
		headers = t.cloudEvents.ofMembership(step, index, t.value)
	}
	value := t.value
	if m.Removed {
		value = nil // a tombstone
	}
	t.memberships.AddWith(t.memberships.PartitionOf(t.key), t.key, value, headers)
}

// addDeadLetter uses the headers of Kafka Streams, which tools already show.
func (t *transaction) addDeadLetter(bad *input.Bad) error {
	t.deadLetters++
	headers := []broker.Header{
		{Key: "__streams.errors.topic", Value: bad.Partition.Topic},
		{Key: "__streams.errors.partition", Value: strconv.Itoa(int(bad.Partition.Index))},
		{Key: "__streams.errors.offset", Value: strconv.FormatInt(bad.Raw.Offset, 10)},
		{Key: "__streams.errors.exception", Value: "alpa.BadRecord"},
		{Key: "__streams.errors.message", Value: bad.Cause.Error()},
	}
	if t.deadLetterBox.Copy(&bad.Raw, headers...) {
		return nil
	}
	// A record too large for the topic must not stop the worker; the headers say where it still is.
	stub := broker.Record{NullKey: true, Value: bad.Raw.Value[:min(len(bad.Raw.Value), t.deadLetterBox.RecordBytes()/2, 1024)]}
	if t.deadLetterBox.Copy(&stub, append(headers, broker.Header{Key: "alpa.truncated.from.bytes", Value: strconv.Itoa(bad.Raw.Size())})...) {
		return nil
	}
	return fmt.Errorf("%w; no dead letter fits its topic: raise that topic's max.message.bytes", bad.Err)
}

// completionTime is the least that Kafka needs after a commit before it begins the next. Records that arrive
// meanwhile can still join that one, where asking at once would be refused and make them wait a whole commit.
const completionTime = time.Millisecond

// commitAll commits each sealed transaction, and only then saves its checkpoint.
func (o *owner) commitAll(ctx, term context.Context, sealed <-chan *transaction, spare chan<- *transaction) error {
	for t := range sealed {
		if t.hasEntry {
			if err := o.commit(ctx, t); err != nil {
				return err
			}
		}
		if c := t.checkpoint; c != nil {
			c.Next = o.written
			o.save(term, c)
		}
		close(t.committed)
		t.offsets, t.checkpoint, t.receipt, t.committed = t.offsets[:0], nil, newReceipt(), make(chan struct{})
		time.Sleep(completionTime)
		spare <- t
	}
	return nil
}

func (o *owner) commit(ctx context.Context, t *transaction) error {
	start := time.Now()
	outboxes := []*broker.Outbox{t.memberships, t.communities, t.deadLetterBox, t.state}
	if err := o.producer.Commit(ctx, outboxes, o.config.AppID, t.offsets); err != nil {
		o.board.metrics.Transactions.WithLabelValues("failed").Inc()
		return err
	}
	o.lastCommitted++
	o.written = max(o.written, t.state.Written(o.number))
	o.board.committed(o.tile, &t.receipt, time.Since(start))
	return nil
}
