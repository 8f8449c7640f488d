// Package generate makes streams of graph events whose communities are known:
// the [LFR] benchmark, the periodic benchmarks of [Granell], and a [Story] of
// planted life-cycle events.
//
// Start from a Default function, change its fields and range over Steps. Every
// field counts as it stands, zero included. The same fields give the same
// stream on every platform, and again each time that it is ranged over.
package generate

import (
	"math/rand/v2"
	"strconv"

	"example.com/alpa/alpa"
)

// Step is what to apply to an engine in one call, and what it should find.
// Steps may be kept: later ones change nothing in them.
type Step struct {
	Number      int64             // counts from 1, as the engine does
	Events      []alpa.Event      // at least one
	Memberships []alpa.Membership // what the step changes in the truth
	Planted     []Planted         // the events that begin with this step
	Caption     string            // in plain words, where a part of a story begins

	history []placement
	name    func(int32) string
}

// Planted is a life-cycle event that a generator brings about.
type Planted struct {
	Type        alpa.ChangeType
	First, Last int64    // the steps over which it unfolds
	Members     []string // of the communities involved, before or after
}

// Truth returns the planted community of every node in the graph after the step.
// It builds a new map, so to follow a long stream fold Memberships instead.
func (s Step) Truth() map[string]int64 {
	truth := make(map[string]int64)
	for _, p := range s.history {
		if p.community == absent {
			delete(truth, s.name(p.node))
		} else {
			truth[s.name(p.node)] = int64(p.community)
		}
	}
	return truth
}

// absent is the community of a node that is not in the graph. Others count from 1.
const absent = 0

type placement struct{ node, community int32 }

// recorder turns edits on node indexes into steps. Its history only grows, so
// that a step holds its whole truth as a prefix, at no cost.
type recorder struct {
	name      func(int32) string
	community []int32
	history   []placement
	step      Step
}

func newRecorder(nodes int, name func(int32) string) *recorder {
	return &recorder{name: name, community: make([]int32, nodes), history: make([]placement, 0, nodes)}
}

func (r *recorder) edge(op alpa.Op, e edge) {
	event := alpa.Event{Op: op, Source: r.name(e.u), Target: r.name(e.v)}
	if op == alpa.AddEdge {
		event.Weight = 1
	}
	r.step.Events = append(r.step.Events, event)
}

func (r *recorder) node(op alpa.Op, u int32) {
	r.step.Events = append(r.step.Events, alpa.Event{Op: op, Source: r.name(u)})
}

// place sets a node's community in the truth.
func (r *recorder) place(u, community int32) {
	previous := r.community[u]
	if previous == community {
		return
	}
	r.community[u] = community
	r.history = append(r.history, placement{u, community})
	r.step.Memberships = append(r.step.Memberships, alpa.Membership{
		Node: r.name(u), Community: int64(community), Previous: int64(previous), Removed: community == absent,
	})
}

func (r *recorder) plant(change alpa.ChangeType, first, last int64, members []int32) {
	names := make([]string, len(members))
	for i, u := range members {
		names[i] = r.name(u)
	}
	r.step.Planted = append(r.step.Planted, Planted{change, first, last, names})
}

// finish returns the step under way and begins the next.
func (r *recorder) finish() Step {
	step := r.step
	step.Number++
	step.history, step.name = r.history, r.name
	if len(step.Events) == 0 { // an engine must still count the step
		step.Events = []alpa.Event{{Op: alpa.Tick}}
	}
	r.step = Step{Number: step.Number}
	return step
}

func numbered(u int32) string { return strconv.Itoa(int(u) + 1) }

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x616c7061)) }
