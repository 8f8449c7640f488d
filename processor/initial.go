package processor

import (
	"context"

	"example.com/alpa/alpa"
)

// Initial is the graph of a warm start, which is one step.
type Initial struct {
	Events []alpa.Event
	Groups []alpa.Group // none to have the communities found
}

// loadInitial is for an application that is new, or has been reset. It comes before any change, so that a failure leaves it new.
func (o *owner) loadInitial(ctx context.Context) (err error) {
	switch {
	case o.config.Initial == nil:
	case o.state.Engine != nil && !o.state.Rewound:
		o.log.Info("passing over --initial, since the application has begun")
	default:
		o.initial, err = o.config.Initial(ctx)
	}
	return err
}

func (c *checkup) checkInitial(ctx context.Context) {
	if c.config.Initial == nil {
		return
	}
	if c.begun {
		c.ok("--initial will be passed over, since the application has begun")
	} else if initial, err := c.config.Initial(ctx); c.passes(err) {
		c.ok("the initial graph has %s", counted(len(initial.Events), "event"))
	}
}

// warmStart goes into the transaction that starts the journal, and so happens exactly once.
func (l *loop) warmStart() error {
	initial := l.initial
	if l.initial = (Initial{}); len(initial.Events) == 0 {
		return nil
	}
	if _, err := l.journal.Apply(initial.Events, true); err != nil {
		return err
	}
	l.pending.publish(l.journal.Impose(initial.Groups))
	l.pending.Events += int64(len(initial.Events))
	stats := l.state.Engine.Stats()
	l.log.Info("loaded the initial graph", "nodes", stats.Nodes, "edges", stats.Edges, "communities", stats.Communities)
	return nil
}

func (p *player) warmStart() error {
	initial := p.Initial
	if len(initial.Events) == 0 {
		return nil
	}
	if _, err := p.engine.Stage(initial.Events...); err != nil {
		return err
	}
	p.status.Events += int64(len(initial.Events))
	p.print(p.engine.Impose(initial.Groups...))
	return nil
}
