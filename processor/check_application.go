package processor

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/metrics"
	"example.com/alpa/store"
)

func (c *checkup) checkApplication(ctx context.Context) {
	c.section("Application " + c.config.AppID)
	quiet := *c.config
	quiet.Log = slog.New(slog.DiscardHandler)
	idle := newCrew(&quiet, newBoard(metrics.New(""), quiet.Log), c.client, nil, &c.topics) // never run, so it joins no group
	idle.workCtx = ctx

	c.checkMembership(ctx)
	c.checkTransactionalIDs(ctx)
	c.checkBrokerSettings(ctx)
	if c.passes(checkStateDir(filepath.Join(c.config.StateDir, c.config.AppID))) {
		c.ok("state directory %s can be written", c.config.StateDir)
	}
	if c.unusable {
		c.detail("the state is checked once the topics can be read")
	} else if !c.config.ShardByPartition || c.passes(checkNotOneShard(ctx, c.client, c.config.AppID)) {
		c.checkState(ctx, idle)
	}
}

func (c *checkup) checkMembership(ctx context.Context) {
	group := c.config.AppID
	members, protocol, err := c.client.Members(ctx, c.nodes, group)
	if err == nil && members > 0 && protocol != "" && protocol != c.config.protocol() {
		err = explainGroup(fmt.Errorf("group %q %w", group, broker.ErrOtherProtocol))
	}
	if c.passes(err) {
		c.ok("group %s may be joined, and has %s", group, counted(members, "worker"))
	}
}

func (c *checkup) checkTransactionalIDs(ctx context.Context) {
	id := c.config.transactionalID
	for shard := range c.topics.shards {
		if !c.passes(c.client.MayCommit(ctx, id(shard))) {
			return
		}
	}
	if c.topics.shards == 1 {
		c.ok("transactional id %s may be used", id(0))
	} else {
		c.ok("transactional ids %s to %s may be used", id(0), id(c.topics.shards-1))
	}
}

// checkStateDir asks about the nearest folder that exists, since a worker creates the rest.
func checkStateDir(dir string) error {
	info, err := os.Stat(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist) && filepath.Dir(dir) != dir:
		return checkStateDir(filepath.Dir(dir))
	case err == nil && !info.IsDir():
		err = errors.New("it is a file")
	case err == nil:
		if err = mayWrite(dir); err == nil {
			return store.CheckRoom(dir, 0)
		}
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if err != nil {
		return fmt.Errorf("checkpoints cannot be written in %s (%w): choose another --state-dir", dir, err)
	}
	return nil
}

// checkState rebuilds one shard at a time, as a worker with an empty disk would.
func (c *checkup) checkState(ctx context.Context, idle *crew) {
	var commits uint64
	var nodes, edges int
	for number := range min(c.topics.shards, c.topics.state.Partitions) {
		s, err := idle.lastCommit(ctx, number)
		if !c.passes(err) {
			return
		}
		maps.Copy(c.offsets, s.state.Offsets)
		c.begun = c.begun || s.state.Engine != nil && !s.state.Rewound
		commits, nodes, edges = commits+s.state.Commit, nodes+s.stats().Nodes, edges+s.stats().Edges
	}
	if c.restored = true; commits > 0 {
		c.ok("its state of %s and %s fits these flags and topics", counted(nodes, "node"), counted(edges, "edge"))
	} else if c.passes(newShard(idle, 0, false).checkNothingPublished(ctx)) {
		c.ok("it is new, and starts at the earliest offset")
	}
}
