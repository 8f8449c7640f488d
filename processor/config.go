package processor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

// OnError is what becomes of a bad record.
type OnError string

// The ways to treat a bad record.
const (
	DeadLetter OnError = "dead-letter"
	Skip       OnError = "skip"
	Fail       OnError = "fail"
)

// Config describes a worker. Cluster, Input and StateDir are required.
type Config struct {
	Cluster  Cluster
	Input    []string // topics
	AppID    string   // names the group, the transactional id and the worker's topics; default "alpa"
	StateDir string
	Engine   alpa.Options
	Format   codec.Options
	OnError  OnError // default DeadLetter

	// Initial, if set, is called only for a new application, and gives the graph to start from.
	Initial func(context.Context) (Initial, error)

	CommitInterval time.Duration // while there is a backlog; default 100 ms
	UntilEnd       bool          // stop after the input that was committed at the start
	CloudEvents    bool          // give memberships and life-cycle events the headers of CloudEvents

	LeaseTimeout     time.Duration // after which a silent worker's shards go to others; default 10 s
	ShardByPartition bool          // make each partition number of the input a shard, instead of all input one
	Standbys         int           // for each shard, besides workers that own nothing
	DeadLetterStrays bool          // go on after a record whose graph is in another shard

	History int // life-cycle events to keep for the API; default none

	// For the topics that the worker creates.
	Partitions int // of the two outputs; default 1
	Replicas   int // default: the broker's

	Log     *slog.Logger // default: none
	Version string       // for the metrics
}

var legalAppID = regexp.MustCompile(`^[a-zA-Z0-9_-][a-zA-Z0-9._-]{0,199}$`)

func (c Config) checked() (Config, error) {
	c.AppID = cmp.Or(c.AppID, "alpa")
	c.OnError = cmp.Or(c.OnError, DeadLetter)
	c.CommitInterval = cmp.Or(c.CommitInterval, 100*time.Millisecond)
	c.LeaseTimeout = cmp.Or(c.LeaseTimeout, 10*time.Second)
	c.Partitions = cmp.Or(c.Partitions, 1)
	c.Log = cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	c.Input = slices.Compact(slices.Sorted(slices.Values(c.Input)))
	engine, err := alpa.New(c.Engine)
	if err != nil {
		return c, err
	}
	c.Engine = engine.Options()
	if _, err := codec.NewDecoder(c.Format); err != nil {
		return c, err
	}
	switch {
	case len(c.Cluster.Brokers) == 0 || len(c.Input) == 0 || c.StateDir == "":
		return c, errors.New("a worker needs brokers, an input topic and a state directory")
	case c.Initial != nil && c.ShardByPartition:
		return c, errors.New("--initial cannot tell which shard a graph belongs to: with --shard-by partition, put the graphs on the input with alpa send")
	case !legalAppID.MatchString(c.AppID):
		return c, fmt.Errorf("application id %.50q cannot name a topic: use up to 200 letters, digits, '-', '_' and '.'", c.AppID)
	case c.OnError != DeadLetter && c.OnError != Skip && c.OnError != Fail:
		return c, fmt.Errorf("unknown way %q to treat bad records: use dead-letter, skip or fail", c.OnError)
	case c.CommitInterval < 0 || c.Partitions < 0 || c.Partitions > 10_000 || c.Replicas < 0 || c.Replicas > 100:
		return c, errors.New("the commit interval, partitions or replication factor is out of range: leave it out for the default")
	case c.History < 0 || c.History > 100_000_000:
		return c, errors.New("the history must be from 0 to 100000000 events")
	case c.LeaseTimeout < 100*time.Millisecond || c.LeaseTimeout > 24*time.Hour || c.Standbys < 0 || c.Standbys > 100:
		return c, errors.New("the lease's timeout must be from 100ms to 24h, and the standbys from 0 to 100")
	}
	for _, suffix := range []string{membershipsSuffix, communitiesSuffix, deadLettersSuffix, stateSuffix, graphsSuffix} {
		if slices.Contains(c.Input, c.AppID+suffix) {
			return c, fmt.Errorf("input topic %q is one that the worker writes: choose another --input or --app-id", c.AppID+suffix)
		}
	}
	return c, nil
}

// protocol keeps workers that shard differently out of one group.
func (c *Config) protocol() string {
	if c.ShardByPartition {
		return "alpa-by-partition"
	}
	return "alpa"
}

func (c *Config) transactionalID(shard int32) string { return fmt.Sprint(c.AppID, "-", shard) }

// flagsOf spells the settings that a state is bound to.
func flagsOf(o alpa.Options, sharded bool) []string {
	repeats, shardBy := "set", "none"
	if sharded {
		shardBy = "partition"
	}
	if o.SumRepeats {
		repeats = "sum"
	}
	return []string{
		fmt.Sprint("--method=", o.Method), fmt.Sprint("--resolution=", o.Resolution), fmt.Sprint("--min-size=", o.MinSize),
		fmt.Sprint("--seed=", o.Seed), fmt.Sprint("--step=", o.Window), fmt.Sprint("--ttl=", o.TTL), "--repeats=" + repeats,
		"--shard-by=" + shardBy,
	}
}
