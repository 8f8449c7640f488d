package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"example.com/alpa/processor"
)

type runCommand struct {
	Input             []string `required:"" placeholder:"TOPIC" help:"Topics of graph events."`
	AppID             string   `default:"alpa" help:"Names the consumer group, and begins the names of the worker's topics."`
	StateDir          string   `default:"alpa-state" help:"Folder for checkpoints. They only make a restart fast."`
	HTTP              string   `default:"127.0.0.1:8080" help:"Address for the page, the API, /metrics, /healthz and /readyz; \"\" for none."`
	History           int      `default:"100000" help:"Life-cycle events to keep for the API and the page."`
	UntilEnd          bool     `help:"Exit once the input that exists now is committed."`
	CommitInterval    duration `default:"100ms" help:"Time between commits while there is a backlog; without one they are made at once."`
	LeaseTimeout      duration `default:"10s" help:"Silence after which another worker takes over. Brokers usually allow 6s and more."`
	ShardBy           string   `default:"none" enum:"none,partition" help:"none gives one worker all input; partition spreads the partitions, with their graphs, over the workers."`
	Standbys          int      `default:"0" help:"With --shard-by partition: warm copies of each shard on other workers. A worker that owns nothing stands by anyway."`
	OnStray           string   `default:"fail" enum:"fail,dead-letter" help:"With --shard-by partition, for a record whose graph is in another partition: fail or dead-letter."`
	CloudEvents       bool     `name:"cloudevents" help:"Give memberships and life-cycle events CloudEvents headers. Keys and values stay the same."`
	Partitions        int      `default:"1" help:"Partitions of the two output topics, if they have to be created."`
	ReplicationFactor int      `placeholder:"N" help:"Replicas of the topics that have to be created; the broker's default if not given."`
	LogFormat         string   `default:"text" enum:"text,json" help:"text or json."`

	Kafka  requiredClusterFlags `embed:"" group:"kafka"`
	Server serverFlags          `embed:"" group:"server"`

	Engine  engineFlags `embed:"" group:"engine"`
	Reading inputFlags  `embed:"" group:"input"`

	Schemas registryFlags `embed:"" group:"input"`
	Start   initialFlags  `embed:"" group:"input"`
}

func (*runCommand) Help() string {
	return `Publishes to <app-id>-memberships and <app-id>-communities exactly once; read them with isolation.level=read_committed.
A new application starts at the earliest offset, and a known one goes on where it stopped.
Further workers of an application stand by, and take over when its owner stops or dies.

Example:

	alpa run --brokers localhost:9092 --input payments --app-id rings --field source=payer,target=payee`
}

func (c *runCommand) Run(ctx context.Context) error {
	if c.LogFormat != "json" {
		return c.run(ctx, slog.New(slog.NewTextHandler(stderr, nil)))
	}
	log := slog.New(slog.NewJSONHandler(stderr, nil))
	if err := c.run(ctx, log); err != nil {
		log.Error("failed", "cause", err)
		return errLogged
	}
	return nil
}

func (c *runCommand) newWorker(log *slog.Logger, warn func(string)) (*processor.Worker, error) {
	cluster, registry, err := c.Kafka.clusterAndRegistry(c.Schemas, warn)
	if err != nil {
		return nil, err
	}
	config := processor.Config{
		Cluster: cluster, Input: c.Input, AppID: c.AppID, StateDir: c.StateDir,
		OnError: processor.OnError(c.Reading.OnError), CommitInterval: time.Duration(c.CommitInterval), UntilEnd: c.UntilEnd,
		Partitions: c.Partitions, Replicas: c.ReplicationFactor, Log: log, Version: version(),
		LeaseTimeout: time.Duration(c.LeaseTimeout), ShardByPartition: c.ShardBy == "partition", Standbys: c.Standbys, DeadLetterStrays: c.OnStray == "dead-letter",
	}
	config.CloudEvents = c.CloudEvents
	if c.HTTP != "" {
		config.History = c.History
	}
	var errEngine, errFormat error
	config.Engine, errEngine = c.Engine.options()
	config.Format, errFormat = topicOptions(c.Reading, registry, c.Engine)
	config.Format.Notify = warn
	config.Initial = c.Start.loader(c.Reading, config.Engine.SumRepeats, warn)
	if err := cmp.Or(errEngine, errFormat); err != nil {
		return nil, err
	}
	return processor.NewWorker(config)
}

func (c *runCommand) run(ctx context.Context, log *slog.Logger) error {
	paceCollector()
	warn := func(warning string) { log.Warn(warning) }
	worker, err := c.newWorker(log, warn)
	if err != nil {
		return err
	}
	if c.HTTP != "" {
		server, err := c.Server.serve(ctx, c.HTTP, worker.Handler(), warn)
		if err != nil {
			return err
		}
		defer server.Close()
		if strings.HasSuffix(c.HTTP, ":0") {
			log.Info("serving on a free port", "url", server.url)
		}
	}

	stopProgress := showProgress(func() string { return workerLine(worker.Status()) })
	err = worker.Run(ctx)
	if stopProgress(); err == nil {
		s := worker.Status()
		log.Info("stopped", "records", s.Records, "bad", s.Bad, "events", s.Events, "steps", s.Steps,
			"nodes", s.Stats.Nodes, "edges", s.Stats.Edges, "communities", s.Stats.Communities)
	}
	return err
}

func workerLine(s processor.Status) string {
	return fmt.Sprintf("%s, %s behind; %s", s.State, count(s.Lag, "record"), summary(s))
}
