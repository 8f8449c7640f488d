package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

// Reset describes the rewinding of an application.
type Reset struct {
	Cluster Cluster
	AppID   string
	Input   []string // default: the topics that it has read

	// To returns a partition's new offset, which is then brought within what the partition holds.
	To     func(Rewind) (Bound, error)
	DryRun bool
	Force  bool // remove the group's members, instead of refusing

	CloudEvents bool // as in Config
}

// Rewind is what a reset does to an input partition.
type Rewind struct {
	Topic     string
	Partition int32
	From, To  int64
}

// Run tells subscribers that every node is removed and every community dead, and sets the input's offsets.
// It returns those, and what the graphs held. It does so through the journal, in one transaction for each shard,
// so ids are not used again and older checkpoints lead to the same state.
func (r Reset) Run(ctx context.Context) (rewinds []Rewind, removed alpa.Stats, err error) {
	client, err := broker.Connect(ctx, r.Cluster.commandConfig())
	if err != nil {
		return nil, removed, err
	}
	defer client.Close()
	c, err := visit(ctx, client, r.AppID)
	if err != nil {
		return nil, removed, err
	}
	if err := r.checkIdle(ctx, client); err != nil {
		return nil, removed, err
	}
	for number := int32(0); number < c.topics.Load().shards; number++ {
		s, err := c.lastCommit(ctx, number)
		if err == nil && number == 0 {
			err = r.findTopics(ctx, s)
		}
		var done []Rewind
		var held alpa.Stats
		if err == nil {
			done, held, err = r.rewind(ctx, s)
		}
		if errors.Is(err, broker.ErrFenced) {
			err = fmt.Errorf("a worker of application %q has started meanwhile: stop it, and reset again", r.AppID)
		}
		if err != nil {
			return rewinds, removed, err
		}
		rewinds, removed.Nodes, removed.Communities = append(rewinds, done...), removed.Nodes+held.Nodes, removed.Communities+held.Communities
	}
	if t := c.topics.Load(); t.sharded() && !r.DryRun {
		err = newRegistry(client, t.graphs).write(ctx, func(box *broker.Outbox) { box.Add(0, nil, journal.Terms{}.Encode()) })
	}
	return rewinds, removed, err
}

func (r Reset) checkIdle(ctx context.Context, client *broker.Client) error {
	members, err := client.ListMembers(ctx, r.AppID)
	switch {
	case err != nil || len(members) == 0 || r.Force && r.DryRun:
		return err
	case r.Force:
		return client.Evict(ctx, r.AppID, members)
	}
	return fmt.Errorf("application %q has a live worker, at %s: stop all its workers; after a crash, wait for the lease to time out or add --force", r.AppID, members[0].ClientHost)
}

// findTopics learns the rest of the application from its first shard, and sees that every partition has a target.
func (r Reset) findTopics(ctx context.Context, first *shard) (err error) {
	c, t := first.config, first.topics.Load()
	c.CloudEvents = r.CloudEvents
	if first.state.Engine == nil {
		return fmt.Errorf("application %q has no journal, so there is nothing to reset: if its state topic was lost, %s", r.AppID, startAfresh)
	}
	if c.Input = slices.Compact(slices.Sorted(slices.Values(r.Input))); len(c.Input) == 0 {
		c.Input = inputsOf(first.state)
	}
	_, c.ShardByPartition = first.state.Topics[r.AppID+graphsSuffix]
	if t.inputs, err = describeInputs(ctx, first.client, c.Input); err != nil {
		return err
	}
	for _, topic := range t.inputs {
		for index := range topic.Partitions {
			if _, err := r.To(Rewind{Topic: topic.Name, Partition: index}); err != nil {
				return err
			}
		}
	}
	if c.Partitions = 1; !r.DryRun {
		if t, err = prepareTopics(ctx, first.client, c); err != nil {
			return err
		}
	}
	// A shard whose input is no longer named has graphs to remove too.
	if t.shards = 1; c.ShardByPartition {
		t.graphs.Name, t.shards = r.AppID+graphsSuffix, t.state.Partitions
	}
	first.topics.Store(t)
	return nil
}

func (r Reset) rewind(ctx context.Context, s *shard) (rewinds []Rewind, held alpa.Stats, err error) {
	o := &owner{shard: s}
	if !r.DryRun {
		if err := o.fence(ctx); err != nil {
			return nil, held, err
		}
	}
	for _, p := range s.topics.Load().inputOf(s.number) {
		rewind, err := r.plan(ctx, s, p)
		if err != nil {
			return nil, held, err
		}
		rewinds = append(rewinds, rewind)
	}
	if held = s.stats(); r.DryRun {
		return rewinds, held, nil
	}
	return rewinds, held, o.commitRewind(ctx, rewinds)
}

func (r Reset) plan(ctx context.Context, s *shard, p broker.Partition) (Rewind, error) {
	start, errStart := s.client.Start(ctx, p)
	end, errEnd := s.client.StableEnd(ctx, p)
	rewind := Rewind{Topic: p.Topic, Partition: p.Index, From: start, To: start}
	if offset, known := s.state.Offsets[journal.Source{Topic: p.Topic, Partition: p.Index}]; known {
		rewind.From = offset
	}
	target, err := r.To(rewind)
	switch err = cmp.Or(errStart, errEnd, err); {
	case err != nil:
	case target.Offset != nil:
		rewind.To = min(max(*target.Offset, start), end)
	case !target.Time.IsZero():
		rewind.To, err = s.client.OffsetAt(ctx, p, target.Time)
	}
	return rewind, err
}

func (o *owner) commitRewind(ctx context.Context, rewinds []Rewind) error {
	// This starts a shard that has no state yet, and mends one that another release wrote.
	if err := o.begin(); err != nil {
		return err
	}
	topics := o.topics.Load()
	t := newTransaction(topics, o.config)
	t.publish(o.journal.Rewind())
	for _, topic := range topics.bound() {
		o.journal.SetTopic(topic.Name, topic.ID)
	}
	note := topics.commitNote(o.number, o.state.Commit+1)
	for _, r := range rewinds {
		o.journal.SetOffset(journal.Source{Topic: r.Topic, Partition: r.Partition}, r.To)
		t.offsets = append(t.offsets, broker.Offset{Topic: r.Topic, Partition: r.Partition, Offset: r.To, Note: note})
	}
	o.journal.Seal(t.state.RecordBytes(), func(value []byte) { t.state.Add(o.number, nil, value) })
	t.stats = o.stats()
	if err := o.commit(ctx, t); err != nil {
		return err
	}
	// A checkpoint spares workers the old graphs.
	o.state.Next, o.saver.urgent = o.written, true
	o.save(ctx, o.freeze(true))
	o.saver.running.Wait()
	return nil
}
