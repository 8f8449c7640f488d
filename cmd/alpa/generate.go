package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"slices"
	"time"

	"github.com/alecthomas/kong"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

type generateCommand struct {
	Benchmark string `arg:"" enum:"lfr,granell,story" help:"lfr, granell or story."`
	Truth     string `placeholder:"FILE" help:"Write the planted memberships and events there, for alpa score."`
	Seed      uint64 `default:"1" help:"Seed for all chance."`

	Network networkFlags `embed:"" group:"For lfr and story:"`
	LFR     lfrFlags     `embed:"" group:"For lfr:"`
	Story   storyFlags   `embed:"" group:"For story:"`
	Granell granellFlags `embed:"" group:"For granell:"`
}

// The sizes are not called --min-size, since a variable or a config file sets that for the engine.
type networkFlags struct {
	Nodes          int     `default:"1000" help:"Nodes in the graph."`
	MeanDegree     float64 `default:"20" help:"Edges of a node, on average."`
	MaxDegree      int     `default:"50" help:"Edges of a node, at most."`
	DegreeExponent float64 `default:"2" help:"Of the power law of degrees."`
	MinCommunity   *int    `placeholder:"N" help:"Members of a community, at least: 20, or 90 in a story."`
	MaxCommunity   *int    `placeholder:"N" help:"Members of a community, at most: 100, or 125 in a story."`
	SizeExponent   float64 `default:"1" help:"Of the power law of community sizes."`
	Mixing         float64 `default:"0.3" help:"The share of a node's edges that leave its community (mu)."`
}

type lfrFlags struct {
	NodeByNode bool `help:"Let nodes arrive in turn with their edges to earlier ones, instead of edges at random."`
	Churn      int  `default:"0" help:"Rounds that follow, each of which replaces every edge and keeps the truth."`
}

type storyFlags struct {
	Plot    []alpa.ChangeType `default:"birth,grow,shrink,death,split,merge" placeholder:"EVENT" help:"Events to plant, in order; by default birth,grow,shrink,death,split,merge."`
	Gradual bool              `help:"Spread each event over steps of one edge."`
	Names   bool              `help:"Give nodes first names instead of numbers."`
}

type granellFlags struct {
	Cycle         string  `default:"mixed" enum:"grow-shrink,merge-split,mixed" help:"What pairs of communities go through: grow-shrink, merge-split or mixed."`
	Communities   int     `default:"4" help:"A multiple of 2, or of 4 for mixed."`
	CommunitySize int     `default:"32" help:"Members of a community, on average."`
	PIn           float64 `default:"0.5" help:"Probability of an edge inside a community."`
	POut          float64 `default:"0.05" help:"Probability of an edge between two."`
	Fraction      float64 `default:"0.5" help:"Share of its size by which a community grows and shrinks."`
	Period        int     `default:"100" help:"Steps of one cycle."`
	Steps         int     `default:"101" help:"Snapshots to write, a step each."`
}

func (*generateCommand) Help() string {
	return `The stream is JSON lines. lfr builds one graph an edge per step. In granell, communities grow, shrink, merge and split periodically. story starts with a whole LFR graph and plants life-cycle events. For a load test, pipe it to "alpa send -".

Examples:

	alpa generate story --truth truth.jsonl
	alpa generate granell --cycle merge-split
	alpa generate lfr --nodes 1000000`
}

// Validate refuses a flag that would be ignored. Variables and the config file may serve all three benchmarks.
func (c *generateCommand) Validate(ctx *kong.Context) error {
	accepted := map[string][]string{
		"For lfr and story:": {"lfr", "story"}, "For lfr:": {"lfr"}, "For story:": {"story"}, "For granell:": {"granell"},
	}
	for _, given := range ctx.Path {
		if flag := given.Flag; flag != nil && flag.Group != nil && !given.Resolved && c.Benchmark != "" {
			if users := accepted[flag.Group.Key]; !slices.Contains(users, c.Benchmark) {
				return fmt.Errorf("--%s is for %s, not %s: leave it out", flag.Name, series(users), c.Benchmark)
			}
		}
	}
	return nil
}

func (c *generateCommand) steps() (iter.Seq[generate.Step], error) {
	switch g := c.Granell; c.Benchmark {
	case "granell":
		return generate.Granell{
			Cycle: generate.Cycle(g.Cycle), Communities: g.Communities, Size: g.CommunitySize, PIn: g.PIn, POut: g.POut,
			Fraction: g.Fraction, Period: g.Period, Snapshots: g.Steps, Seed: c.Seed,
		}.Steps()
	case "story":
		network := c.network(generate.DefaultStory().Network)
		return generate.Story{Network: network, Plot: c.Story.Plot, Gradual: c.Story.Gradual, Names: c.Story.Names}.Steps()
	default:
		return generate.LFR{Network: c.network(generate.DefaultLFR().Network), NodeByNode: c.LFR.NodeByNode, Churn: c.LFR.Churn}.Steps()
	}
}

func (c *generateCommand) network(defaults generate.Network) generate.Network {
	f := c.Network
	return generate.Network{
		Nodes: f.Nodes, MeanDegree: f.MeanDegree, MaxDegree: f.MaxDegree, DegreeExponent: f.DegreeExponent,
		MinSize: *cmp.Or(f.MinCommunity, &defaults.MinSize), MaxSize: *cmp.Or(f.MaxCommunity, &defaults.MaxSize),
		SizeExponent: f.SizeExponent, Mixing: f.Mixing, Seed: c.Seed,
	}
}

func (c *generateCommand) Run(ctx context.Context) error {
	start := time.Now()
	steps, err := c.steps()
	if err != nil {
		return fmt.Errorf("generate %s: %w", c.Benchmark, err)
	}
	var truth *truthWriter
	if c.Truth != "" {
		if truth, err = createTruth(c.Truth); err != nil {
			return err
		}
	}
	out := bufio.NewWriterSize(os.Stdout, 256<<10)
	var events, last int64
	for step := range steps {
		if err = cmp.Or(ctx.Err(), writeStep(out, step.Events)); err != nil {
			break
		}
		if truth != nil {
			truth.write(step)
		}
		events, last = events+int64(len(step.Events)), step.Number
	}
	if err = cmp.Or(err, out.Flush()); truth != nil {
		err = cmp.Or(err, truth.close(last))
	}
	if err == nil {
		note("generated %s in %s (%v)", count(events, "event"), count(last, "step"), elapsed(start))
	}
	return err
}

// mostEventsPerLine keeps a line well within Kafka's usual limit of 1 MB, whoever produces it.
const mostEventsPerLine = 4096

func writeStep(out *bufio.Writer, events []alpa.Event) error {
	for len(events) > 0 {
		n := min(len(events), mostEventsPerLine)
		line := codec.AppendRecord(out.AvailableBuffer(), codec.Record{Events: events[:n], More: n < len(events)})
		if _, err := out.Write(append(line, '\n')); err != nil {
			return fmt.Errorf("writing the stream: %w", err)
		}
		events = events[n:]
	}
	return nil
}
