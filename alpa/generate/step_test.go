package generate_test

import (
	"fmt"
	"hash/fnv"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

func digest(steps iter.Seq[generate.Step]) uint64 {
	hash := fnv.New64a()
	var text []byte
	for step := range steps {
		text = fmt.Append(text[:0], step.Memberships, step.Planted)
		for _, e := range step.Events {
			text = fmt.Appendf(text, "%d %s %s,", e.Op, e.Source, e.Target)
		}
		_, _ = hash.Write(text)
	}
	return hash.Sum64()
}

// Published figures rest on these streams, so they may not change unnoticed.
func TestStreamsAreTheSameEverywhereAndEveryTime(t *testing.T) {
	lfr, story := generate.DefaultLFR(), generate.DefaultStory()
	lfr.Churn, lfr.DegreeExponent, story.Gradual = 1, 2.3, true
	reseeded := story
	reseeded.Seed++
	for want, g := range map[uint64]generator{
		0xc4c4eb4605961ef8: lfr,
		0xc5313065201691d:  story,
		0xcb5e1d07640a0755: reseeded,
		0xa4e51ac92ee8dcef: generate.DefaultGranell(generate.Mixed),
	} {
		steps := stepsOf(t, g)
		for _, stop := range []int64{1, 50, 12000} {
			for step := range steps {
				if step.Number == stop {
					break
				}
			}
		}
		if got := digest(steps); got != want {
			t.Errorf("digest %#x, want %#x", got, want)
		}
	}
}

func with[T generator](g T, change func(*T)) generator {
	change(&g)
	return g
}

func TestBadParametersAreRefusedWithARemedy(t *testing.T) {
	lfr, story, granell := generate.DefaultLFR(), generate.DefaultStory(), generate.DefaultGranell(generate.Mixed)
	for remedy, g := range map[string]generator{
		"use 2 or more":          generate.LFR{},
		"or more nodes":          with(lfr, func(l *generate.LFR) { l.Nodes = 30 }),
		"lower either":           with(lfr, func(l *generate.LFR) { l.Nodes = math.MaxInt32 }),
		"up to the maximum":      with(lfr, func(l *generate.LFR) { l.MeanDegree = 60 }),
		"raise it":               with(lfr, func(l *generate.LFR) { l.MeanDegree = 1.5 }),
		"usually 2 to 3":         with(lfr, func(l *generate.LFR) { l.DegreeExponent = -2 }),
		"usually 1 to 2":         with(lfr, func(l *generate.LFR) { l.SizeExponent = math.Inf(1) }),
		"use 0 to 1":             with(lfr, func(l *generate.LFR) { l.Mixing = math.NaN() }),
		"use a range within":     with(lfr, func(l *generate.LFR) { l.MinSize = 200 }),
		"widen the range":        with(lfr, func(l *generate.LFR) { l.MinSize, l.MaxSize = 400, 450 }),
		"use larger communities": with(lfr, func(l *generate.LFR) { l.MinSize, l.MaxSize = 4, 8 }),
		"smaller communities":    with(lfr, func(l *generate.LFR) { l.MinSize, l.MaxSize = 1000, 1000 }),
		"0 or more rounds":       with(lfr, func(l *generate.LFR) { l.Churn = -1 }),
		"use birth, grow":        with(story, func(s *generate.Story) { s.Plot = []alpa.ChangeType{"rebirth"} }),
		"shorten the plot":       with(story, func(s *generate.Story) { s.Plot = slices.Repeat([]alpa.ChangeType{alpa.Merge}, 11) }),
		"use grow-shrink":        generate.Granell{},
		"use 2, 4, 6":            with(granell, func(g *generate.Granell) { g.Communities = 3 }),
		"use 4, 8, 12":           with(granell, func(g *generate.Granell) { g.Communities = 6 }),
		"with more inside":       with(granell, func(g *generate.Granell) { g.PIn, g.POut = g.POut, g.PIn }),
		"use fewer or smaller":   with(granell, func(g *generate.Granell) { g.Size = 1e6 }),
	} {
		if _, err := g.Steps(); err == nil || !strings.Contains(err.Error(), remedy) {
			t.Errorf("got %v, want an error with %q", err, remedy)
		}
	}
}

func TestOddParametersGiveASoundStreamOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	share := func() float64 { return float64(random.IntN(6)) / 5 }
	changes, accepted := generate.DefaultStory().Plot, 0
	for seed := range uint64(600) {
		network := generate.Network{
			Nodes: 2 + random.IntN(60), MeanDegree: 1 + 5*share(), MaxDegree: 1 + random.IntN(12), DegreeExponent: 3 * share(),
			MinSize: 2 + random.IntN(6), MaxSize: 2 + random.IntN(30), SizeExponent: 2 * share(), Mixing: share(), Seed: seed,
		}
		story := generate.Story{Network: network, Gradual: seed%2 == 0}
		for range 10 {
			story.Plot = append(story.Plot, changes[random.IntN(len(changes))])
		}
		granell := generate.Granell{
			Cycle:       []generate.Cycle{generate.GrowShrink, generate.MergeSplit, generate.Mixed}[seed%3],
			Communities: 2 * random.IntN(5), Size: random.IntN(8), PIn: share(), POut: share() / 2, Fraction: share(),
			Period: random.IntN(9), Snapshots: random.IntN(20), Seed: seed,
		}
		for _, g := range []generator{generate.LFR{Network: network, Churn: 1, NodeByNode: seed%2 == 0}, story, granell} {
			if _, err := g.Steps(); err == nil {
				play(t, g)
				accepted++
			}
		}
	}
	if accepted < 300 {
		t.Errorf("only %d sets of parameters were accepted", accepted)
	}
}
