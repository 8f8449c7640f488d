package main

import (
	"context"
	"errors"
	"os"
	"sync"
	"time"

	"example.com/alpa/codec"
	"example.com/alpa/processor"
)

type replayCommand struct {
	Files []string `arg:"" optional:"" name:"file" sep:"none" help:"Files, a folder of snapshots, or - for standard input."`
	Final bool     `help:"Print only the memberships that stand after the last step."`

	OutputFormat string `default:"jsonl" enum:"jsonl,csv,graphml" help:"jsonl, csv, or graphml for the final graph with its communities."`
	Report       string `placeholder:"FILE" help:"Also write a page with the map, the timeline and the events, as one HTML file."`
	PublishAs    string `placeholder:"NAME" help:"Publish to NAME-memberships and NAME-communities instead of printing."`
	CloudEvents  bool   `name:"cloudevents" help:"With --publish-as: give the records CloudEvents headers."`

	Input          []string `placeholder:"TOPIC" help:"Topics of graph events, to replay instead of files."`
	FromCheckpoint string   `xor:"from" placeholder:"APP-ID" help:"Start with the graphs of this application's newest checkpoint, and read on from there."`
	FromOffset     *int64   `xor:"from" placeholder:"N" help:"Start at this offset of each partition."`
	FromTime       *moment  `xor:"from" placeholder:"TIME" help:"Start at the first record with this Kafka timestamp or a later one."`
	ToOffset       *int64   `xor:"to" placeholder:"N" help:"Stop before this offset of each partition."`
	ToTime         *moment  `xor:"to" placeholder:"TIME" help:"Stop before the first record with this Kafka timestamp or a later one."`

	Kafka   clusterFlags `embed:"" group:"kafka"`
	Engine  engineFlags  `embed:"" group:"engine"`
	Reading fileFlags    `embed:"" group:"input"`

	Schemas registryFlags `embed:"" group:"input"`
	Start   initialFlags  `embed:"" group:"input"`
}

func (*replayCommand) Help() string {
	return `Prints each step's life-cycle events and then its memberships, as JSON lines. It joins no group and disturbs no worker.

Examples:

	alpa replay edges.csv --final
	alpa replay edges.csv --output-format graphml
	alpa replay --brokers localhost:9092 --input graph-events --to-time 2026-01-05 --method modularity
	alpa replay --brokers localhost:9092 --from-checkpoint rings --resolution 2 --publish-as finer-rings`
}

func (c *replayCommand) Validate() error {
	ranged := c.FromCheckpoint != "" || c.FromOffset != nil || c.FromTime != nil || c.ToOffset != nil || c.ToTime != nil
	switch {
	case len(c.Files) > 0 && ranged:
		return errors.New("offsets, times and checkpoints bound a topic, not files: leave them out")
	case len(c.Files) == 0 && (!c.Kafka.given() || len(c.Input) == 0 && c.FromCheckpoint == ""):
		return errors.New("name files, - for standard input, or both --brokers and --input")
	case c.FromCheckpoint != "" && c.Start.Initial != "":
		return errors.New("--from-checkpoint and --initial both give the graph to start from: keep one")
	case c.PublishAs != "" && (!c.Kafka.given() || c.Final || c.OutputFormat != "jsonl"):
		return errors.New("--publish-as needs --brokers, and takes neither --final nor --output-format")
	case c.FromOffset != nil && *c.FromOffset < 0 || c.ToOffset != nil && *c.ToOffset < 0:
		return errors.New("an offset cannot be negative")
	case c.FromOffset != nil && c.ToOffset != nil && *c.FromOffset > *c.ToOffset,
		c.FromTime != nil && c.ToTime != nil && time.Time(*c.FromTime).After(time.Time(*c.ToTime)):
		return errors.New("the range ends before it starts: swap its ends")
	}
	return nil
}

func (c *replayCommand) Run(ctx context.Context) error {
	start := time.Now()
	engine, err := c.Engine.options()
	if err != nil {
		return err
	}
	var files *codec.Reader
	if len(c.Files) > 0 {
		if files, err = c.Reading.open(c.Files, engine.SumRepeats); err != nil {
			return err
		}
	}
	replay := processor.Replay{Engine: engine, Output: os.Stdout, Final: c.Final, OnBad: c.Reading.onBad(), Notify: func(s string) { note("%s", s) }}
	replay.OutputFormat = processor.OutputFormat(c.OutputFormat)
	// No error, since a config file that serves run too may set it.
	if replay.CloudEvents = c.CloudEvents; c.CloudEvents && c.PublishAs == "" {
		note("--cloudevents is for --publish-as, and is ignored: printed results have no headers")
	}
	if load := c.Start.loader(c.Reading.inputFlags, engine.SumRepeats, replay.Notify); load != nil {
		if replay.Initial, err = load(ctx); err != nil {
			return err
		}
	}
	var registry *codec.Registry
	if replay.PublishAs = c.PublishAs; files == nil || c.PublishAs != "" {
		if replay.PublishTo, registry, err = c.Kafka.clusterAndRegistry(c.Schemas, warn); err != nil {
			return err
		}
	}
	var report *reportFile
	if c.Report != "" {
		if report, err = c.createReport(); err != nil {
			return err
		}
		defer report.discard()
		replay.Report, replay.ReportTitle = report, c.reportTitle()
	}
	var stopProgress func()
	if replay.Progress, stopProgress = replayProgress(files); mayReachTerminal(os.Stdout) {
		// Results would run into the line of progress, so it ends with the first of them.
		replay.Output = writerFunc(func(p []byte) (int, error) { stopProgress(); return os.Stdout.Write(p) })
	}

	var status processor.Status
	if files != nil {
		status, err = processor.ReplayFiles(ctx, replay, files)
	} else {
		status, err = c.replayTopics(ctx, replay, registry)
	}
	if stopProgress(); err != nil {
		return err
	}
	if late := status.Stats.Late; late > 0 && files != nil && (engine.Window > 0 || engine.TTL > 0) && !c.Reading.Sort {
		note("%s came after a later one, and --step and --ttl go by the latest time: add --sort", count(late, "record"))
	}
	note("%s (%v)", summary(status), elapsed(start))
	if err := requireValid(status.Records, status.Bad); err != nil || report == nil {
		return err
	}
	return report.keep()
}

func (c *replayCommand) replayTopics(ctx context.Context, replay processor.Replay, registry *codec.Registry) (processor.Status, error) {
	// No error, since a config file that serves send too may set them.
	if c.Reading.Sort || c.Reading.Snapshots {
		note("--sort and --snapshots are for files, and are ignored: a topic is replayed in the order that a worker would read it")
	}
	format, err := topicOptions(c.Reading.inputFlags, registry, c.Engine)
	if err != nil {
		return processor.Status{}, err
	}
	return processor.ReplayTopics(ctx, replay, processor.TopicRange{
		Cluster: replay.PublishTo, Topics: c.Input, Format: format, FromCheckpoint: c.FromCheckpoint,
		From: bound(c.FromOffset, c.FromTime), To: bound(c.ToOffset, c.ToTime),
	})
}

func bound(offset *int64, at *moment) processor.Bound {
	if at != nil {
		return processor.Bound{Time: time.Time(*at)}
	}
	return processor.Bound{Offset: offset}
}

func replayProgress(files *codec.Reader) (update func(processor.Status), stop func()) {
	var (
		mutex  sync.Mutex
		latest processor.Status
	)
	update = func(s processor.Status) {
		mutex.Lock()
		defer mutex.Unlock()
		latest = s
	}
	return update, showProgress(func() string {
		mutex.Lock()
		defer mutex.Unlock()
		if files != nil {
			return bar(files) + summary(latest)
		}
		return count(latest.Lag, "record") + " to go; " + summary(latest)
	})
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }
