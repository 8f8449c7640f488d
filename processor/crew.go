package processor

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/clock"
	"example.com/alpa/processor/internal/lease"
	"example.com/alpa/store"
)

const (
	// stopGrace is how long a stopping worker waits for Kafka. Kubernetes allows 30 s.
	stopGrace = 20 * time.Second
	// keepCheckpoints is how long those of a shard that went elsewhere stay, in case it comes back.
	keepCheckpoints = 10 * time.Minute
)

// crew starts and stops a worker's shards as its lease says, and holds what they share.
type crew struct {
	config   *Config
	board    *board
	client   *broker.Client
	store    *store.Store
	lease    *lease.Lease
	registry *registry // only when sharded by partition
	topics   atomic.Pointer[topics]
	visiting bool // it has no settings for a state to fit
	// With UntilEnd: what must be committed, and how far its own shards read.
	ends   offsets
	limits atomic.Pointer[offsets]

	workCtx   context.Context // ends when the worker begins to stop
	commitCtx context.Context // outlives that, so that the last commits are made
	stop      context.CancelFunc
	working   sync.WaitGroup // shards that may still commit
	left      chan struct{}  // closed once the worker has left its group

	mutex   sync.Mutex
	shards  map[int32]*shard
	former  map[int32]*shard // dropped, with checkpoints still on disk
	failure error
}

func newCrew(config *Config, board *board, client *broker.Client, disk *store.Store, found *topics) *crew {
	c := &crew{config: config, board: board, client: client, store: disk, left: make(chan struct{}), shards: map[int32]*shard{}, former: map[int32]*shard{}}
	c.topics.Store(found)
	member := &broker.Member{
		Client: client, Group: config.AppID, Instance: instanceName(config.StateDir), Protocol: config.protocol(), Topics: config.Input, Timeout: config.LeaseTimeout,
	}
	if config.ShardByPartition {
		c.registry = newRegistry(client, found.graphs)
	}
	c.lease = lease.New(member, c, config.Standbys)
	return c
}

// instanceName is the same for a worker that restarts, which so need not wait for its own lease to time out.
func instanceName(stateDir string) string {
	host, _ := os.Hostname()
	dir, _ := filepath.Abs(stateDir)
	sum := sha256.Sum256([]byte(host + "\x00" + dir))
	return fmt.Sprintf("alpa-%x", sum[:8])
}

func (c *crew) run(ctx context.Context) error {
	c.workCtx, c.stop = context.WithCancel(ctx)
	commitCtx, abandon := context.WithCancelCause(context.WithoutCancel(ctx))
	leaseCtx, leave := context.WithCancel(context.WithoutCancel(ctx))
	c.commitCtx = commitCtx
	defer abandon(nil)

	var watchers sync.WaitGroup
	watchers.Go(func() { c.fail(explainGroup(c.lease.Keep(leaseCtx))) })
	watchers.Go(func() { c.fail(c.tidyDisk(c.workCtx)) })
	watchers.Go(func() { c.fail(c.stopAtEnds(c.workCtx)) })
	watchers.Go(func() {
		if err := c.watchTopics(c.workCtx); err != nil {
			c.fail(err)
			abandon(err) // a commit would wait for the topic for ever
		}
	})

	<-c.workCtx.Done()
	c.board.setPhase(stateStopping)
	defer time.AfterFunc(stopGrace, func() {
		abandon(fmt.Errorf("no answer within %v of the request to stop; the next start does the uncommitted work again", stopGrace))
	}).Stop()
	all := c.allShards() // Take adds none from here on
	c.working.Wait()
	leave()
	watchers.Wait()
	close(c.left)
	for _, s := range all {
		<-s.gone
	}
	return c.failure
}

// fail stops the worker for the first error that it is given.
func (c *crew) fail(err error) {
	if err == nil {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.failure == nil {
		c.failure = err
	}
	c.stop()
}

func explainGroup(err error) error {
	if errors.Is(err, broker.ErrOtherProtocol) {
		return fmt.Errorf("%w: give all workers of an application the same --shard-by, and other consumers a group of their own", err)
	}
	return err
}

func (c *crew) allShards() (all []*shard) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, shards := range []map[int32]*shard{c.shards, c.former} {
		for _, s := range shards {
			all = append(all, s)
		}
	}
	return all
}

// Report is the lease's question.
func (c *crew) Report() lease.Report {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	report := lease.Report{Shards: c.topics.Load().shards, Standings: map[int32]lease.Standing{}}
	for number, s := range c.shards {
		report.Standings[number] = s.standing()
	}
	return report
}

// Partitions is the lease's question.
func (c *crew) Partitions(shards []int32) map[string][]int32 {
	t, byTopic := c.topics.Load(), map[string][]int32{}
	for _, number := range shards {
		for _, p := range t.inputOf(number) {
			byTopic[p.Topic] = append(byTopic[p.Topic], p.Index)
		}
	}
	return byTopic
}

// Take is the lease's answer.
func (c *crew) Take(roles lease.Roles) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.workCtx.Err() != nil {
		return
	}
	held := slices.Concat(roles.Own, roles.Follow)
	for number, s := range c.shards {
		if !slices.Contains(held, number) {
			s.drop()
			s.dropped, c.former[number] = time.Now(), s
			delete(c.shards, number)
		}
	}
	for i, number := range held {
		if owns := i < len(roles.Own); c.shards[number] == nil {
			c.start(number, owns)
		} else {
			c.shards[number].setRole(owns)
		}
	}
	c.board.setPhase(stateRunning)
}

func (c *crew) start(number int32, owns bool) {
	s, predecessor := newShard(c, number, owns), c.former[number]
	c.shards[number] = s
	delete(c.former, number)
	c.working.Add(1)
	go func() {
		defer close(s.gone)
		if predecessor != nil {
			predecessor.working.Wait()
			defer func() { <-predecessor.gone }()
		}
		c.fail(s.run())
		s.working.Done()
		c.working.Done()
		// A successor must not wait for the checkpoint.
		if c.workCtx.Err() != nil {
			<-c.left
		} else {
			c.board.remove(s.tile)
		}
		s.saveLast()
	}()
}

// tidyDisk deletes the checkpoints of shards that have long been elsewhere.
func (c *crew) tidyDisk(ctx context.Context) error {
	for clock.Pause(ctx, keepCheckpoints) {
		wanted := map[int32]bool{}
		c.mutex.Lock()
		for number, s := range c.former {
			if wanted[number] = time.Since(s.dropped) < keepCheckpoints || !isClosed(s.gone); !wanted[number] {
				delete(c.former, number)
			}
		}
		for number := range c.shards {
			wanted[number] = true
		}
		c.mutex.Unlock()
		if len(wanted) == 0 {
			continue
		}
		if err := c.store.Retain(func(number int32) bool { return wanted[number] }); err != nil {
			return err
		}
	}
	return nil
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
