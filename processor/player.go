package processor

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/history"
	"example.com/alpa/processor/internal/input"
)

// player is a replay in progress.
type player struct {
	Replay
	engine    *alpa.Engine
	input     *input.Merger
	out       *printer
	publisher *publisher       // if set, it gets the results instead
	history   *history.History // only for a report
	status    Status
	timed     bool // an event with a time has been seen, or none is needed
}

// play begins with the graphs of the given engines.
func (r Replay) play(ctx context.Context, merger *input.Merger, saved ...*alpa.Engine) (Status, error) {
	engine, err := alpa.New(r.Engine)
	if err != nil {
		return Status{}, err
	}
	out, err := newPrinter(r.Output, r.OutputFormat, r.Final)
	if err != nil {
		return Status{}, err
	}
	p := &player{Replay: r, engine: engine, input: merger, out: out, timed: r.Engine.Window == 0 && r.Engine.TTL == 0}
	if r.Report != nil {
		p.history = history.New(reportHistory)
	}
	if r.PublishAs != "" {
		if p.publisher, err = newPublisher(ctx, &r); err != nil {
			return Status{}, err
		}
		defer p.publisher.close()
	}
	for _, other := range saved {
		steps, err := engine.Adopt(other)
		if err != nil {
			return Status{}, err
		}
		p.print(steps)
	}
	if err = p.playAll(ctx); err == nil {
		p.print(engine.Flush())
		p.out.printFinal(engine)
	}
	p.flush()
	p.status.Stats = engine.Stats()
	if err = cmp.Or(err, p.out.err); err == nil && r.Report != nil {
		err = p.writeReport()
	}
	return p.status, err
}

func (p *player) playAll(ctx context.Context) error {
	if err := p.warmStart(); err != nil {
		return err
	}
	for {
		for applied, r := 0, p.input.Peek(); r != nil && applied < eventsPerTurn; r = p.input.Peek() {
			p.engine.Prefetch(p.input.Upcoming())
			if err := p.apply(r); err != nil {
				return err
			}
			applied += max(len(r.Events), 1)
			p.input.Advance()
		}
		if p.Progress != nil {
			p.status.Stats, p.status.Lag = p.engine.Stats(), p.input.Lag()
			p.Progress(p.status)
		}
		p.input.Poll()
		if done, err := p.input.Done(); done || p.out.err != nil || ctx.Err() != nil {
			return cmp.Or(err, p.out.err, ctx.Err())
		}
		if p.input.Peek() == nil {
			p.flush() // whoever feeds a pipe may be waiting for the answer
			select {
			case a := <-p.input.Arrivals():
				p.input.Accept(a)
			case <-ctx.Done():
			}
		}
	}
}

func (p *player) apply(r *input.Record) error {
	if r.Bad != nil {
		if p.status.Bad++; p.OnBad == nil {
			return r.Bad.Err
		}
		return p.OnBad(r.Bad.Err)
	}
	if !p.timed {
		p.timed = slices.ContainsFunc(r.Events, func(e alpa.Event) bool { return !e.Time.IsZero() })
		if !p.timed && slices.ContainsFunc(r.Events, func(e alpa.Event) bool { return e.Op == alpa.AddEdge }) {
			return errors.New("--step and --ttl go by event time, and the first edge has none: name the time with --columns or --field time=NAME")
		}
	}
	apply := p.engine.Apply
	if r.More {
		apply = p.engine.Stage
	}
	steps, err := apply(r.Events...)
	p.status.Records++
	p.status.Events += int64(len(r.Events))
	p.print(steps)
	return err
}

func (p *player) print(steps []alpa.Step) {
	if p.status.addSteps(steps); p.history != nil {
		p.history.AddSteps(steps)
	}
	if p.publisher == nil {
		p.out.print(steps)
	} else if p.out.err == nil {
		p.out.err = p.publisher.publish(steps)
	}
}

func (p *player) flush() {
	if p.out.flush(); p.publisher != nil && p.out.err == nil {
		p.out.err = p.publisher.flush()
	}
}
