package processor

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/input"
)

// commandPatience is how long a command that someone is waiting for retries a request.
const commandPatience = 30 * time.Second

// Replay describes a run of the engine that writes its results and stores nothing.
type Replay struct {
	Engine  alpa.Options
	Initial Initial // applied before the input
	Output  io.Writer
	Final   bool // write only the memberships that stand at the end

	OutputFormat OutputFormat

	// Report, if set, gets a page that shows the result.
	Report      io.Writer
	ReportTitle string

	// PublishAs, if set, sends the results to <PublishAs>-memberships and <PublishAs>-communities instead of Output.
	PublishAs   string
	PublishTo   Cluster
	CloudEvents bool // as in Config

	// OnBad gets each bad record. If it returns an error, or is nil, the replay stops there.
	OnBad func(error) error
	// Notify, if set, gets warnings.
	Notify func(string)
	// Progress, if set, is called every few hundred events.
	Progress func(Status)
}

// Bound is one end of a range of a topic: an offset in each partition, or the
// first record whose Kafka timestamp is not before a time. The zero value is no bound.
type Bound struct {
	Offset *int64
	Time   time.Time
}

// TopicRange is the input of ReplayTopics, from From up to, but not including, To.
type TopicRange struct {
	Cluster  Cluster
	Topics   []string
	Format   codec.Options
	From, To Bound
	// FromCheckpoint, if set, is an application whose newest checkpoint gives the graphs to begin with,
	// the start of the range, and the topics if none are named.
	FromCheckpoint string
}

// ReplayFiles replays the files' records, and closes the reader.
func ReplayFiles(ctx context.Context, r Replay, files *codec.Reader) (Status, error) {
	merger := input.NewMerger(ctx)
	defer merger.Close()
	merger.AddFiles(files)
	return r.play(ctx, merger)
}

// ReplayTopics replays the committed records of a range. It joins no group, and changes nothing in Kafka unless it is to publish.
func ReplayTopics(ctx context.Context, r Replay, source TopicRange) (Status, error) {
	client, err := broker.Connect(ctx, source.Cluster.commandConfig())
	if err != nil {
		return Status{}, err
	}
	defer client.Close()
	if source.FromCheckpoint != "" {
		return r.playFromCheckpoint(ctx, client, source)
	}
	inputs, err := describeInputs(ctx, client, slices.Compact(slices.Sorted(slices.Values(source.Topics))))
	if err != nil {
		return Status{}, err
	}
	var ranges []input.Range
	for _, topic := range inputs {
		for index := range topic.Partitions {
			span, err := r.rangeOf(ctx, client, topic.Partition(index), source)
			if err != nil {
				return Status{}, err
			}
			ranges = append(ranges, span)
		}
	}
	if late := slices.IndexFunc(ranges, func(span input.Range) bool { return span.From > 0 }); late >= 0 && r.Notify != nil {
		r.Notify(fmt.Sprintf("the replay starts at offset %d of %v, so the graph lacks what came before", ranges[late].From, ranges[late].Partition))
	}
	merger := input.NewMerger(ctx)
	defer merger.Close()
	merger.Registry = r.registryWait()
	if err := merger.AddPartitions(client, ranges, source.Format); err != nil {
		return Status{}, err
	}
	return r.play(ctx, merger)
}

func (r Replay) rangeOf(ctx context.Context, client *broker.Client, p broker.Partition, source TopicRange) (input.Range, error) {
	start, err := client.Start(ctx, p)
	if err != nil {
		return input.Range{}, err
	}
	end, held, err := client.SettledEnd(ctx, p)
	if err != nil {
		return input.Range{}, err
	}
	if held && r.Notify != nil {
		r.Notify(fmt.Sprintf("a producer's open transaction holds back %v from offset %d on", p, end))
	}
	resolve := func(b Bound, unbounded int64) (int64, error) {
		switch {
		case b.Offset != nil:
			return *b.Offset, nil
		case !b.Time.IsZero():
			return client.OffsetAt(ctx, p, b.Time)
		}
		return unbounded, nil
	}
	from, errFrom := resolve(source.From, start)
	to, errTo := resolve(source.To, end)
	if from < start && errFrom == nil {
		errFrom = fmt.Errorf("%v begins at offset %d, after %d: start there or later", p, start, from)
	}
	return input.Range{Partition: p, From: from, To: min(to, end)}, cmp.Or(errFrom, errTo)
}
