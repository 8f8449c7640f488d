package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/score"
)

type scoreCommand struct {
	Result     string   `arg:"" help:"What alpa replay printed, or - for standard input."`
	Files      []string `arg:"" optional:"" name:"file" sep:"none" help:"The graph's files as replay read them, for modularity and code length."`
	Truth      string   `placeholder:"FILE" help:"From alpa generate --truth, or rows of a node and its label."`
	Every      int64    `placeholder:"N" help:"Score every Nth step as well as the last, with the share of nodes moved and the means."`
	Delay      int64    `default:"0" help:"Steps by which a reported event may follow the end of a planted one."`
	Resolution float64  `default:"1" help:"Of the modularity."`
	Graph      string   `placeholder:"NAME" help:"Score this graph instead of the default one."`
	JSON       bool     `help:"Print one JSON object instead of tables."`

	Step    duration  `group:"input" placeholder:"DURATION" help:"As given to replay."`
	TTL     duration  `group:"input" placeholder:"DURATION" help:"As given to replay."`
	Repeats string    `group:"input" default:"set" enum:"set,sum" help:"As given to replay: set or sum."`
	Reading fileFlags `embed:"" group:"input"`
}

func (*scoreCommand) Help() string {
	return `Against the graph's files it gives modularity and code length. Against a truth it gives NMI, NVI, the Jaccard index of node pairs, and the precision and recall of planted events.

Examples:

	alpa score result.jsonl stream.jsonl --truth truth.jsonl
	alpa score result.jsonl snapshots/ --every 1 --json`
}

func (c *scoreCommand) Validate() error {
	inputs := slices.Concat(c.Files, []string{c.Result, c.Truth})
	switch first := slices.Index(inputs, "-"); {
	case c.Every < 0 || c.Delay < 0:
		return errors.New("--every and --delay count steps: give 0 or more")
	case !(c.Resolution > 0) || math.IsInf(c.Resolution, 0):
		return errors.New("--resolution must be a number above 0")
	case c.Result != "" && len(c.Files) == 0 && c.Truth == "" && c.Every == 0:
		return errors.New("there is nothing to score against: add the graph's files, --truth or --every")
	case first >= 0 && slices.Contains(inputs[first+1:], "-"):
		return errors.New("standard input can be read only once: put the rest in files")
	}
	return nil
}

func (c *scoreCommand) Run(ctx context.Context) (err error) {
	s := scoring{scoreCommand: c, found: partition{}, planted: partition{}, events: score.LifeCycle{Delay: c.Delay}}
	if c.Truth != "" {
		if s.truth, err = readTruth(c.Truth, c.Graph); err != nil {
			return err
		}
		s.events.Plant(s.truth.events...)
	}
	if len(c.Files) > 0 {
		files, err := c.Reading.open(c.Files, c.Repeats == "sum")
		if err != nil {
			return err
		}
		defer files.Close()
		s.graph = newPastGraph(files, c.Graph, c.Reading.onBad(),
			alpa.Options{Window: time.Duration(c.Step), TTL: time.Duration(c.TTL), SumRepeats: c.Repeats == "sum"})
	}
	if s.result, err = openLines(c.Result); err != nil {
		return err
	}
	defer s.result.Close()
	report, err := s.report(ctx)
	if err != nil {
		return err
	}
	if c.JSON {
		return report.writeJSON(os.Stdout)
	}
	return report.writeTables(os.Stdout)
}

// partition maps nodes to communities; 0 is none.
type partition map[string]int64

func (p partition) apply(m alpa.Membership) {
	if m.Removed {
		delete(p, m.Node)
	} else {
		p[m.Node] = m.Community
	}
}

// scoring takes a result, its truth and its graph through their steps side by side.
type scoring struct {
	*scoreCommand
	result *lineFile
	truth  truth
	graph  *pastGraph // nil without files

	ahead                  *resultLine // read, but of a later step
	found, planted, before partition
	events                 score.LifeCycle
	resultStep             int64
	hasEvents              bool
}

func (s *scoring) report(ctx context.Context) (scoreReport, error) {
	var report scoreReport
	stride := cmp.Or(s.Every, math.MaxInt64)
	for step, more := stride, true; more; step += stride {
		var err error
		if more, err = s.advance(ctx, step); err != nil {
			return report, err
		}
		if !more {
			if step, err = s.lastStep(); err != nil {
				return report, err
			}
		}
		report.Steps = append(report.Steps, s.measure(step))
	}
	if s.Truth != "" && report.Steps[len(report.Steps)-1]["compared"] == 0 {
		return report, fmt.Errorf("%s and %s have no node in common: check that they are of the same graph", s.result.name, s.Truth)
	}
	// Every community is announced by an event, so a result without one has been cut down to its memberships.
	if final := !s.hasEvents && slices.Max(append(slices.Collect(maps.Values(s.found)), 0)) > 0; final && s.Every > 0 {
		return report, fmt.Errorf("%s has memberships but no events, so no history for --every: replay without --final", s.result.name)
	} else if len(s.truth.events) > 0 && final {
		note("%s has no events to score: for those, replay without --final", s.result.name)
	} else if len(s.truth.events) > 0 {
		report.Events = tallies(&s.events)
	}
	if s.Every > 0 {
		report.Mean = means(report.Steps)
	}
	return report, nil
}

// advance takes all inputs to the end of a step, and reports whether any goes on.
func (s *scoring) advance(ctx context.Context, step int64) (more bool, err error) {
	if err := s.advanceResult(ctx, step); err != nil {
		return false, err
	}
	t := &s.truth
	for ; len(t.moves) > 0 && t.moves[0].step <= step; t.moves = t.moves[1:] {
		s.planted.apply(t.moves[0].Membership)
	}
	if s.graph != nil {
		more, err = s.graph.advance(ctx, step)
	}
	return more || s.ahead != nil || t.lastStep > step, err
}

func (s *scoring) advanceResult(ctx context.Context, until int64) (err error) {
	var step alpa.Step
	for ctx.Err() == nil {
		if s.ahead == nil {
			if s.ahead, err = s.result.nextResult(s.Graph); err != nil {
				return err
			}
		}
		line := s.ahead
		if line == nil || line.Step != step.Number {
			s.events.Observe(step)
			step = alpa.Step{}
		}
		if line == nil || line.Step > until {
			return nil
		}
		if line.Step < s.resultStep {
			return s.result.fault("step %d follows step %d: give the output of one replay, in its order", line.Step, s.resultStep)
		}
		if step.Number, s.resultStep, s.ahead = line.Step, line.Step, nil; line.Type == membershipType {
			step.Memberships = append(step.Memberships, line.membership())
			s.found.apply(line.membership())
		} else {
			step.Changes = append(step.Changes, alpa.Change{Type: line.Type, From: line.From, Into: line.Into})
			s.hasEvents = true
		}
	}
	return ctx.Err()
}

func (s *scoring) lastStep() (int64, error) {
	switch {
	case s.resultStep == 0:
		return 0, fmt.Errorf("%s has no results for this graph: give what alpa replay printed, and --graph if its lines name one", s.result.name)
	case s.graph == nil:
		return max(s.resultStep, s.truth.lastStep), nil
	case s.graph.step < s.resultStep:
		return 0, fmt.Errorf("%s reaches step %d, but the graph's files end at step %d: give the files and flags that replay had",
			s.result.name, s.resultStep, s.graph.step)
	}
	return max(s.graph.step, s.truth.lastStep), nil
}

func (s *scoring) measure(step int64) measures {
	ids := map[int64]bool{0: true}
	for _, id := range s.found {
		ids[id] = true
	}
	m := measures{"step": float64(step), "nodes": float64(len(s.found)), "communities": float64(len(ids) - 1)}
	if s.graph != nil {
		edges := s.graph.edges()
		m["edges"] = float64(len(edges))
		m["modularity"] = score.Modularity(slices.Values(edges), s.found, s.Resolution)
		m["code_length"] = score.CodeLength(slices.Values(edges), s.found)
	}
	if s.Truth != "" {
		m["compared"] = 0
		for node := range s.found {
			if _, known := s.planted[node]; known {
				m["compared"]++
			}
		}
	}
	if m["compared"] > 0 {
		m["nmi"], m["nvi"], m["jaccard"] = score.NMI(s.found, s.planted), score.NVI(s.found, s.planted), score.Jaccard(s.found, s.planted)
	}
	if s.before != nil {
		m["moved"] = score.Moved(s.before, s.found)
	}
	s.before = maps.Clone(s.found)
	return m
}
