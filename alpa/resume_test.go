package alpa

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"testing"
)

// Two releases take turns to publish, while the other follows. The twin hears only the one whose turn it is.
func TestAnEngineGoesOnFromWhatAnotherTold(t *testing.T) {
	differences := 0
	forEachChaos(t, 25, func(c *chaos, owner *Engine) error {
		other := c.options
		other.Method, other.Resolution, other.Seed = allMethods[c.IntN(3)], 2*other.Resolution, other.Seed+1
		follower, seen := mustNew(t, other), map[ChangeType]int{}
		twins := map[string]*twin{"": newTwin(owner.Options()), "other": newTwin(owner.Options())}
		var d *Divergence
		for record := range 1000 / (1 + c.burst/2) {
			events, staged := c.record()
			published, _ := owner.take(events, staged)
			own, _ := follower.take(events, staged)
			if d == nil && fmt.Sprint(own) != fmt.Sprint(published) {
				d = new(Divergence)
				differences++
			}
			if d != nil {
				d.Note(own, published)
			}
			for _, event := range byGraph(events) {
				twins[event[0].Graph].apply(event)
			}
			err := followAll(twins, published, seen)
			for _, step := range published {
				if g := owner.byName[step.Graph]; !g.open {
					err = errors.Join(err, twins[g.name].compareCommunities(g), twins[g.name].compareGraph(g), checkTotals(g))
				}
			}
			if d != nil && c.IntN(40) == 0 {
				follower.Resume(d)
				if follower.Stats() != owner.Stats() || !maps.Equal(maps.Collect(follower.Memberships("")), twins[""].community) {
					err = errors.Join(err, errors.New("the engine does not hold what was told"))
				}
				// The owner goes on as a follower from the same point.
				resumed, errLoad := Load(saved(follower))
				err, owner, follower, d = errors.Join(err, errLoad), resumed, owner, nil
			}
			if err != nil {
				return fmt.Errorf("record %d: %w", record, err)
			}
		}
		return nil
	})
	if differences < 200 {
		t.Errorf("only %d differences", differences)
	}
}

func TestANodeThatOnlySubscribersHaveGetsATombstone(t *testing.T) {
	e := mustNew(t, Options{})
	var d Divergence
	d.Note(nil, []Step{{Changes: []Change{{Into: []Size{{7, 1}}}}, Memberships: []Membership{{Node: "ghost", Community: 7}}}})
	e.Resume(&d)
	steps, _ := e.Apply()
	if want := []Membership{{Node: "ghost", Previous: 7, Removed: true}}; !reflect.DeepEqual(steps[0].Memberships, want) {
		t.Errorf("got %+v", steps[0].Memberships)
	}
	if c := steps[0].Changes; len(c) != 1 || c[0].Type != Death || c[0].Community != 7 || c[0].Seq != 2 {
		t.Errorf("got %+v", c)
	}
}
