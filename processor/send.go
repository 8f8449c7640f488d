package processor

import (
	"context"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
)

const (
	sendAfterBytes = 2 << 20
	// A step larger than this is spread over several records.
	mostEventsPerRecord = 4096
)

// Sender puts records on a topic as JSON, once each and in order.
// They are keyed by graph, so that a graph's records share a partition.
type Sender struct {
	client     *broker.Client
	producer   *broker.Producer
	outbox     *broker.Outbox
	key, value []byte
}

// NewSender connects, and creates the topic with one partition if it is missing.
func NewSender(ctx context.Context, cluster Cluster, topic string) (_ *Sender, err error) {
	client, err := broker.Connect(ctx, cluster.commandConfig())
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			client.Close()
		}
	}()
	found, err := client.Ensure(ctx, broker.Topic{Name: topic, Partitions: 1}, 0)
	if err != nil {
		return nil, err
	}
	producer, err := client.NewProducer(ctx, "")
	if err != nil {
		return nil, err
	}
	return &Sender{client: client, producer: producer, outbox: broker.NewOutbox(found), key: []byte{}}, nil
}

// Send queues a record of valid events. One too large for Kafka becomes several that are still one step.
func (s *Sender) Send(ctx context.Context, r codec.Record) error {
	for _, events := range byGraph(r.Events) {
		if err := s.spread(ctx, events, r.More); err != nil {
			return err
		}
	}
	return nil
}

// byGraph groups events in the order in which their graphs first appear. No events are one empty group.
func byGraph(events []alpa.Event) [][]alpa.Event {
	if !slices.ContainsFunc(events, func(e alpa.Event) bool { return e.Graph != events[0].Graph }) {
		return [][]alpa.Event{events}
	}
	var groups [][]alpa.Event
	index := map[string]int{}
	for _, e := range events {
		if _, known := index[e.Graph]; !known {
			index[e.Graph], groups = len(groups), append(groups, nil)
		}
		groups[index[e.Graph]] = append(groups[index[e.Graph]], e)
	}
	return groups
}

func (s *Sender) spread(ctx context.Context, events []alpa.Event, more bool) error {
	if s.key = s.key[:0]; len(events) > 0 {
		s.key = append(s.key, events[0].Graph...)
	}
	for n := min(len(events), mostEventsPerRecord); ; {
		s.value = codec.AppendRecord(s.value[:0], codec.Record{Events: events[:n], More: more || n < len(events)})
		if n > 1 && len(s.key)+len(s.value) > s.outbox.RecordBytes() {
			n /= 2
			continue
		}
		if err := s.add(ctx); err != nil || n == len(events) {
			return err
		}
		events = events[n:]
		n = min(n, len(events))
	}
}

// SendRaw queues a value as it is, and reports false if it is too large for that.
func (s *Sender) SendRaw(ctx context.Context, value string) (bool, error) {
	if len(value) > s.outbox.RecordBytes() {
		return false, nil
	}
	s.key, s.value = s.key[:0], append(s.value[:0], value...)
	return true, s.add(ctx)
}

func (s *Sender) add(ctx context.Context) error {
	if s.outbox.Add(s.outbox.PartitionOf(s.key), s.key, s.value); s.outbox.Size() >= sendAfterBytes {
		return s.Flush(ctx)
	}
	return nil
}

// Flush returns once Kafka has all that was queued.
func (s *Sender) Flush(ctx context.Context) error { return s.producer.Write(ctx, s.outbox) }

// Close releases the connections, without flushing.
func (s *Sender) Close() { s.client.Close() }
