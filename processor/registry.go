package processor

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

// registry keeps each graph in one shard. A shard claims a graph in a compacted topic before it applies
// any of its events, and the first claim there wins, so workers agree without speaking to each other.
type registry struct {
	client *broker.Client
	topic  broker.Topic

	turn   chan struct{} // held while it speaks to Kafka
	cursor int64

	mutex sync.RWMutex
	homes map[string]int32
}

func newRegistry(client *broker.Client, topic broker.Topic) *registry {
	return &registry{client: client, topic: topic, turn: make(chan struct{}, 1), homes: map[string]int32{}}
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
	return fmt.Sprintf("%s is already in partition %d: with --shard-by partition, key each record by its graph", name, e.home)
}

// screen claims graphs for a shard, and returns an error for each that belongs to another.
func (r *registry) screen(ctx context.Context, shard int32, graphs []string) (strays map[string]error, err error) {
	if unknown := r.unknown(graphs); len(unknown) > 0 {
		if err := r.claim(ctx, shard, unknown); err != nil {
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

func (r *registry) claim(ctx context.Context, shard int32, graphs []string) error {
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	// A second claim by the same shard would, after compaction, stand behind a rival's.
	end, err := r.client.End(ctx, r.topic.Partition(0))
	if err == nil {
		err = r.readTo(ctx, end)
	}
	box := broker.NewOutbox(r.topic)
	for _, graph := range r.unknown(graphs) {
		box.Add(0, fmt.Appendf(nil, "%d:%s", shard, graph), journal.Claim(graph, shard))
	}
	if err != nil || box.Size() == 0 {
		return err
	}
	if end, err = r.client.Append(ctx, box, 0); err != nil {
		return err
	}
	return r.readTo(ctx, end)
}

func (r *registry) readTo(ctx context.Context, end int64) error {
	err := r.client.Scan(ctx, r.topic.Partition(0), r.cursor, end, func(record *broker.Record) error {
		graph, shard, err := journal.ReadClaim(record.Value)
		if err != nil {
			return fmt.Errorf("offset %d: %w", record.Offset, err)
		}
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if _, known := r.homes[graph]; !known {
			r.homes[strings.Clone(graph)] = shard
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("topic %s no longer says which shard has which graph (%s): %s", r.topic.Name, err.Error(), startAfresh)
	} else if err == nil {
		r.cursor = max(r.cursor, end)
	}
	return err
}
