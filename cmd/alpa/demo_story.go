package main

import (
	"context"
	"os"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

const (
	chapterTimeToRead  = 1500 * time.Millisecond
	chapterTimeToWatch = 2500 * time.Millisecond
)

// watched is whether anyone may be looking at the page. A script that runs the demo to its end is not.
func (c *demoCommand) watched() bool { return c.HTTP != "" && (!c.UntilEnd || isTerminal(os.Stdout)) }

// pace is the time from one chapter or record to the next.
func (c *demoCommand) pace() time.Duration {
	switch {
	case c.Pace != nil:
		return time.Duration(*c.Pace)
	case len(c.Files) > 0:
		return 0
	case c.watched():
		return chapterTimeToWatch
	case isTerminal(os.Stdout):
		return chapterTimeToRead
	}
	return 0
}

// story is the paper's, or for the page one that is large and long enough to come late to.
func (c *demoCommand) story() generate.Story {
	story := generate.DefaultStory()
	story.Names = true
	if !c.watched() {
		return story
	}
	story.Town, story.Nodes, story.MinSize, story.MaxSize = true, 1200, 55, 200
	story.MeanDegree, story.MaxDegree, story.Mixing = 14, 40, 0.12
	story.Plot = []alpa.ChangeType{
		alpa.Birth, alpa.Split, alpa.Grow, alpa.Merge, alpa.Shrink, alpa.Death,
		alpa.Split, alpa.Birth, alpa.Merge, alpa.Grow, alpa.Split, alpa.Merge,
		alpa.Birth, alpa.Shrink, alpa.Split, alpa.Death, alpa.Merge, alpa.Grow,
		alpa.Split, alpa.Birth, alpa.Merge, alpa.Shrink, alpa.Merge, alpa.Split,
	}
	return story
}

func (d *demo) playStory(ctx context.Context) error {
	steps, err := d.story().Steps()
	if err != nil {
		return err
	}
	beat := metronome{interval: d.pace()}
	for step := range steps {
		if err := beat.wait(ctx, d.shipment.sender.Flush); err != nil {
			return err
		}
		d.say("\n%s\n", step.Caption)
		d.shipment.events.Add(int64(len(step.Events)))
		if err := d.shipment.sender.Send(ctx, codec.Record{Events: step.Events}); err != nil {
			return err
		}
		if err := d.shipment.sender.Flush(ctx); err != nil {
			return err
		}
		if err := d.awaitTelling(ctx); err != nil {
			return err
		}
	}
	return nil
}

// metronome spaces beats evenly, even if they are closer together than a timer can tell.
type metronome struct {
	interval time.Duration
	next     time.Time
}

// wait returns at the next beat, and at once for the first. Before any pause it calls idle.
func (m *metronome) wait(ctx context.Context, idle func(context.Context) error) error {
	const slack = 20 * time.Millisecond // how far beats may run ahead or behind
	if now := time.Now(); now.Sub(m.next) > slack {
		m.next = now
	}
	beat := m.next
	if m.next = beat.Add(m.interval); time.Until(beat) < slack {
		return nil
	}
	if err := idle(ctx); err != nil {
		return err
	}
	select {
	case <-time.After(time.Until(beat)):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
