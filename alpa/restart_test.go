package alpa

import (
	"errors"
	"fmt"
	"testing"
)

// play applies records, and checks each against the twins.
func (c *chaos) play(e *Engine, twins map[string]*twin, records int, alongside *Engine) error {
	for record := range records {
		events, staged := c.record()
		steps, err := e.take(events, staged)
		for _, event := range byGraph(events) {
			twins[event[0].Graph].apply(event)
		}
		if alongside != nil {
			if same, _ := alongside.take(events, staged); fmt.Sprint(same) != fmt.Sprint(steps) {
				err = fmt.Errorf("got %v, want %v", steps, same)
			}
		}
		if err = errors.Join(err, followAll(twins, steps, map[ChangeType]int{}), compareAll(twins, e)); err != nil {
			return fmt.Errorf("record %d: %w", record, err)
		}
	}
	return nil
}

func TestARestartLeavesSubscribersNothingAndCountsOn(t *testing.T) {
	forEachChaos(t, 12, func(c *chaos, e *Engine) error {
		twins := map[string]*twin{"": newTwin(e.Options()), "other": newTwin(e.Options())}
		for range 3 {
			if err := c.play(e, twins, 300/c.burst, nil); err != nil {
				return err
			}
			steps, err := e.Restart(newChaos(c.Uint64(), allMethods[c.IntN(3)]).options)
			if err = errors.Join(err, followAll(twins, steps, map[ChangeType]int{})); err != nil {
				return err
			}
			for name, m := range twins {
				if len(m.community)+len(m.alive) > 0 {
					return fmt.Errorf("subscribers keep %v", m.community)
				}
				twins[name] = newTwin(e.Options())
				twins[name].used, twins[name].seq, twins[name].step = m.used, m.seq, m.step
			}
		}
		return nil
	})
}

func TestAnAdoptedGraphIsToldWholeAndGoesOn(t *testing.T) {
	forEachChaos(t, 16, func(c *chaos, first *Engine) error {
		twins := map[string]*twin{"": newTwin(first.Options()), "other": newTwin(first.Options())}
		if err := c.play(first, twins, 400/c.burst, nil); err != nil {
			return err
		}
		options, alongside := first.Options(), (*Engine)(nil)
		if c.IntN(2) == 0 {
			options.Method, options.Resolution = allMethods[c.IntN(3)], 2*options.Resolution
		} else {
			alongside, _ = Load(saved(first))
		}
		e := mustNew(t, options)
		steps, err := e.Adopt(first)
		for _, s := range steps {
			// The twin keeps its edges, and is a new subscriber.
			m := twins[s.Graph]
			m.community, m.alive, m.used, m.step, m.seq = map[string]int64{}, map[int64]int{}, map[int64]bool{}, s.Number-1, e.byName[s.Graph].seq-int64(len(s.Changes))
			if alongside == nil {
				err = errors.Join(err, m.follow(s))
				continue
			}
			for _, change := range s.Changes {
				err = errors.Join(err, m.followChange(change))
			}
			for _, membership := range s.Memberships {
				m.community[membership.Node] = membership.Community
			}
			m.step++
		}
		return errors.Join(err, compareAll(twins, e), c.play(e, twins, 400/c.burst, alongside))
	})
}

func TestGraphsAreNotAdoptedUnderOtherRulesOrTwice(t *testing.T) {
	filled := func(o Options) *Engine {
		e := mustNew(t, o)
		_, _ = e.Apply(Event{Source: "a", Target: "b", Weight: 1})
		return e
	}
	for _, e := range []*Engine{mustNew(t, Options{TTL: 1}), mustNew(t, Options{SumRepeats: true}), filled(Options{})} {
		if _, err := e.Adopt(filled(Options{})); err == nil {
			t.Errorf("%+v adopted it", e.Options())
		}
	}
}
