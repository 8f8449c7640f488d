package alpa

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"
)

const (
	day    = 24 * 60 // minutes
	future = 70 * 365 * day
)

// dated applies a new edge at each time, and saves and loads the engine in between.
// It returns the number of edges after each, and the times of the steps.
func dated(t *testing.T, o Options, minutes ...int) (edges, steps []int) {
	t.Helper()
	e, undisturbed := mustNew(t, o), mustNew(t, o)
	for i, minute := range minutes {
		event := at(edge(2*i, 2*i+1), minute)
		ended, err := e.Apply(event)
		for _, s := range ended {
			steps = append(steps, int(s.Time.Sub(epoch).Minutes()))
		}
		if tell(t, undisturbed, event); err == nil {
			e, err = Load(saved(e))
		}
		if err != nil || !bytes.Equal(saved(e), saved(undisturbed)) {
			t.Fatalf("record %d: the loaded state differs (%v)", i+1, err)
		}
		edges = append(edges, e.Stats().Edges)
	}
	return edges, steps
}

func TestAWrongDateExpiresNothingAndARealGapDoes(t *testing.T) {
	steady := make([]int, steadyRecords)
	for name, c := range map[string]struct{ minutes, lastEdges []int }{
		"one wrong date":            {[]int{0, 1, future, 2, 61, 62}, []int{1, 2, 3, 4, 3, 2}},
		"several, apart":            {[]int{0, future, 1, future, 2}, []int{1, 2, 3, 4, 5}},
		"the first record":          {[]int{future, 0, 1, 60, 61}, []int{1, 2, 3, 2, 2}},
		"two in a row":              {[]int{0, future, future, 1, 2, 3, 63}, []int{1, 2, 2, 2, 3, 4, 1}},
		"a long gap":                {[]int{0, 1, future, future + 1, future + 60}, []int{1, 2, 3, 2, 2}},
		"a gap, then a wrong date":  {[]int{0, 365 * day, future, 365*day + 1}, []int{1, 2, 2, 3}},
		"a sparse stream":           {[]int{0, day, 2 * day, 60 * day}, []int{1, 1, 1, 1}},
		"a late record":             {[]int{day, 0, day + 1}, []int{1, 1, 2}},
		"steady, with a wrong zone": {append(slices.Clone(steady), 120, 1), []int{101, 102}},
		"steady, then a night":      {append(slices.Clone(steady), 600, 601), []int{101, 2}},
		"steady, then old records":  {slices.Concat(steady, slices.Repeat([]int{-future}, 200), []int{1}), []int{100, 101}},
		"young, with a wrong day":   {slices.Concat([]int{0, day}, steady, []int{1}), []int{1, 2, 3}},
	} {
		for _, sum := range []bool{false, true} {
			got, _ := dated(t, Options{TTL: time.Hour, SumRepeats: sum}, c.minutes...)
			if got = got[len(got)-len(c.lastEdges):]; !slices.Equal(got, c.lastEdges) {
				t.Errorf("%s, sum %v: edges %v, want %v", name, sum, got, c.lastEdges)
			}
		}
	}
}

func TestAWrongDateFreezesNoWindow(t *testing.T) {
	for _, c := range []struct{ minutes, steps []int }{
		{[]int{0, 10, future, 20, 70, 130}, []int{10, 20, 70}},
		{[]int{future, 0, 70, 130}, []int{0, 70}},
		{[]int{0, 365 * day, 2 * 365 * day, 2*365*day + 1, future}, []int{0, 365 * day, 2*365*day + 1}},
	} {
		if _, got := dated(t, Options{Window: time.Hour}, c.minutes...); !slices.Equal(got, c.steps) {
			t.Errorf("%v: steps at %v, want %v", c.minutes, got, c.steps)
		}
	}
}

func TestAWrongDateProlongsNoEdge(t *testing.T) {
	e := mustNew(t, Options{TTL: time.Hour})
	for _, minute := range []int{0, future, 1} {
		tell(t, e, at(edge(1, 2), minute))
	}
	if tell(t, e, at(Event{Op: Tick}, 61)); e.Stats().Edges != 0 {
		t.Error("the edge has outlived its TTL")
	}
}

func TestATickIsBelievedUnlessItIsFarAhead(t *testing.T) {
	for minute, want := range map[int]string{30 * day: "0 2026-02-04", future: "100 2026-01-05"} {
		e := mustNew(t, Options{TTL: time.Hour})
		for i := range steadyRecords {
			tell(t, e, at(edge(i, i+1), 0))
		}
		tell(t, e, at(Event{Op: Tick}, minute))
		if got := fmt.Sprint(e.Stats().Edges, " ", e.Clock("").Format(time.DateOnly)); got != want {
			t.Errorf("tick at %d: edges and clock %s, want %s", minute, got, want)
		}
	}
}
