package alpa

import (
	"fmt"
	"maps"
	"math"
	"testing"
)

func TestViewsAgreeWithWhatWasPublished(t *testing.T) {
	open := 0
	forEachChaos(t, 15, func(c *chaos, e *Engine) error {
		last, since := Step{}, map[string]int64{}
		for record := range 600 / (1 + c.burst/2) {
			steps, err := e.take(c.record())
			if err != nil {
				return err
			}
			for _, step := range steps {
				if step.Graph == "" {
					last = step
					for _, m := range step.Memberships {
						since[m.Node] = step.Number
					}
				}
			}
			if record%100 == 99 {
				saved, _ := e.MarshalBinary()
				if e, err = Load(saved); err != nil {
					return err
				}
			}
			if v, _ := e.View(""); v.Summary().Open {
				open++
			}
			if err := checkView(e, last.Number, since); err != nil {
				return fmt.Errorf("record %d: %w", record, err)
			}
		}
		return nil
	})
	if open < 500 {
		t.Errorf("only %d views had an open step", open)
	}
}

func checkView(e *Engine, step int64, since map[string]int64) error {
	v, _ := e.View("")
	told := maps.Collect(e.Memberships(""))
	edges, inner := 0, 0.0
	weights := map[string]float64{}
	for ends, weight := range e.Edges("") {
		if edges++; told[ends[0]] != 0 && told[ends[0]] == told[ends[1]] {
			inner += 2 * weight
		}
		weights[ends[0]] += weight
		weights[ends[1]] += weight
	}
	var total float64
	for _, weight := range weights {
		total += weight
	}
	listed, members, communities := map[string]int64{}, map[string]int64{}, 0
	for n := range v.Nodes() {
		listed[n.Name()] = n.Community()
		if found, ok := v.Node(n.Name()); !ok || found != n || n.Since() != since[n.Name()] || math.Abs(n.Weight()-weights[n.Name()]) > 1e-9*total {
			return fmt.Errorf("node %s has weight %v since %d, not %v since %d", n.Name(), n.Weight(), n.Since(), weights[n.Name()], since[n.Name()])
		}
	}
	for c := range v.Communities() {
		before := len(members)
		for n := range c.Members() {
			members[n.Name()] = c.ID()
		}
		if communities++; len(members)-before != c.Size() || !(c.Conductance() >= 0 && c.Conductance() <= 1) {
			return fmt.Errorf("community %d has %d members of %d, and conductance %v", c.ID(), len(members)-before, c.Size(), c.Conductance())
		}
	}
	other, _ := e.View("other")
	if got := v.Summary().Nodes + other.Summary().Nodes; got != e.Stats().Nodes {
		return fmt.Errorf("the graphs have %d nodes of %d", got, e.Stats().Nodes)
	}
	placed := maps.Clone(told)
	maps.DeleteFunc(placed, func(_ string, id int64) bool { return id == 0 })
	s := v.Summary()
	if !maps.Equal(listed, told) || !maps.Equal(members, placed) || s.Step != step || s.Edges != edges || s.Communities != communities || !s.Open && s.Nodes != len(told) {
		return fmt.Errorf("%+v lists %v and %v for %v", s, listed, members, told)
	}
	want, volumes := inner/total, map[int64]float64{}
	for name, weight := range weights {
		if volumes[told[name]] += weight; told[name] == 0 {
			want -= weight * weight / total / total
		}
	}
	delete(volumes, 0)
	for _, volume := range volumes {
		want -= volume * volume / total / total
	}
	if got := v.Modularity(); !s.Open && edges > 0 && !(math.Abs(got-want) < 1e-9) {
		return fmt.Errorf("modularity is %v, not %v", got, want)
	}
	return nil
}
