package processor

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

// registry is what the shards of an application must agree on: their settings and input, and which has which graph.
// Each writes what it wants to one topic before it acts, and the first record there wins, so workers need not speak to each other.
type registry struct {
	client *broker.Client
	topic  broker.Topic

	turn   chan struct{} // held while it speaks to Kafka
	cursor int64

	mutex sync.RWMutex
	homes map[string]int32
	terms journal.Terms
}

func newRegistry(client *broker.Client, topic broker.Topic) *registry {
	return &registry{client: client, topic: topic, turn: make(chan struct{}, 1), homes: map[string]int32{}}
}

// agree proposes terms, and returns those that stand.
func (r *registry) agree(ctx context.Context, ours journal.Terms) (journal.Terms, error) {
	err := r.write(ctx, func(box *broker.Outbox) {
		if standing := r.standing(); len(amended(standing, ours).Partitions) > len(standing.Partitions) {
			box.Add(0, nil, ours.Encode())
		}
	})
	return r.standing(), err
}

func (r *registry) standing() journal.Terms {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return r.terms
}

// amended adds the proposal's topics if it fits the standing terms.
func amended(standing, proposal journal.Terms) journal.Terms {
	if len(standing.Flags) == 0 || len(proposal.Flags) == 0 {
		return proposal
	}
	if len(without(standing.Flags, proposal.Flags)) > 0 || !overlap(slices.Collect(maps.Keys(standing.Partitions)), slices.Collect(maps.Keys(proposal.Partitions))) {
		return standing
	}
	all := maps.Clone(proposal.Partitions)
	maps.Copy(all, standing.Partitions)
	return journal.Terms{Flags: standing.Flags, Partitions: all}
}

// strayError is a record of a graph that belongs to another shard.
type strayError struct {
	graph string
	home  int32
}

func (e strayError) Error() string {
	name := fmt.Sprintf("graph %.100q", e.graph)
	if e.graph == "" {
		name = "the default graph, of records without a graph field,"
	}
	return fmt.Sprintf("%s is already in partition %d: with --shard-by partition, key each record by its graph; a graph keeps its partition until you %s", name, e.home, startAfresh)
}

// screen claims graphs for a shard, and returns an error for each that belongs to another.
func (r *registry) screen(ctx context.Context, shard int32, graphs []string) (strays map[string]error, err error) {
	if len(r.unknown(graphs)) > 0 {
		err := r.write(ctx, func(box *broker.Outbox) {
			for _, graph := range r.unknown(graphs) {
				box.Add(0, nil, journal.Claim(graph, shard))
			}
		})
		if err != nil {
			return nil, err
		}
	}
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	strays = map[string]error{}
	for _, graph := range graphs {
		if home := r.homes[graph]; home != shard {
			strays[graph] = strayError{strings.Clone(graph), home}
		}
	}
	return strays, nil
}

func (r *registry) unknown(graphs []string) []string {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return slices.DeleteFunc(slices.Clone(graphs), func(graph string) bool { _, known := r.homes[graph]; return known })
}

// write reads the topic to its end, appends what fill then still wants, and reads on past that.
func (r *registry) write(ctx context.Context, fill func(*broker.Outbox)) error {
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	end, err := r.client.End(ctx, r.topic.Partition(0))
	if err == nil {
		err = r.readTo(ctx, end)
	}
	box := broker.NewOutbox(r.topic)
	if fill(box); err != nil || box.Size() == 0 {
		return err
	}
	if end, err = r.client.Append(ctx, box, 0); err != nil {
		return err
	}
	return r.readTo(ctx, end)
}

func (r *registry) readTo(ctx context.Context, end int64) error {
	claim := func(graph string, shard int32) {
		if _, known := r.homes[graph]; !known {
			r.homes[graph] = shard
		}
	}
	err := r.client.Scan(ctx, r.topic.Partition(0), r.cursor, end, func(record *broker.Record) error {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		err := journal.ReadShared(record.Value, claim, func(t journal.Terms) { r.terms = amended(r.terms, t) })
		if err != nil {
			return fmt.Errorf("offset %d: %w", record.Offset, err)
		}
		r.cursor = record.Offset + 1
		return nil
	})
	// The cause is not wrapped, or it would pass for lost input.
	if errors.Is(err, journal.ErrDamaged) || errors.Is(err, broker.ErrOutOfRange) {
		return fmt.Errorf("topic %s no longer says which shard has which graph (%s): %s", r.topic.Name, err.Error(), startAfresh)
	}
	return err
}
