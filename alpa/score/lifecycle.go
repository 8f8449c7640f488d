package score

import (
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

// Tally counts life-cycle events. Add tallies up to score several types or runs together.
type Tally struct {
	Planted  int
	Reported int
	Matched  int // pairs of a planted and a reported event
}

// Add returns the sum of two tallies.
func (t Tally) Add(other Tally) Tally {
	return Tally{t.Planted + other.Planted, t.Reported + other.Reported, t.Matched + other.Matched}
}

// Precision is the share of reported events that were planted, or 1 if none was reported.
func (t Tally) Precision() float64 { return shareOrOne(t.Matched, t.Reported) }

// Recall is the share of planted events that were reported, or 1 if none was planted.
func (t Tally) Recall() float64 { return shareOrOne(t.Matched, t.Planted) }

func shareOrOne(part, whole int) float64 {
	if whole == 0 {
		return 1
	}
	return float64(part) / float64(whole)
}

// LifeCycle compares what an engine reported with what was planted, by type. It
// takes one graph's steps from the start. Step 1 sets the scene: its births do not count.
//
// A report matches a planted event of its type if it comes during the event or at
// most delay steps after, and most members of its communities belong to the
// event. These are the members before the step for a death or shrinkage, and
// after it otherwise. For an event of a single step they must also be most of the
// event's members; a gradual one is rightly reported while it is still small.
// Each planted event takes the first report that matches, so a repeat is a false one.
func LifeCycle(planted []generate.Planted, steps []alpa.Step, delay int64) map[alpa.ChangeType]Tally {
	j := judge{
		waiting: slices.Clone(planted), delay: delay,
		community: make(map[string]int64), size: make(map[int64]int),
		tallies: make(map[alpa.ChangeType]Tally),
	}
	for _, p := range planted {
		j.count(p.Type, Tally{Planted: 1})
	}
	for _, step := range steps {
		for _, c := range step.Changes {
			if losesMembers(c.Type) {
				j.report(step.Number, c.Type, c.From)
			}
		}
		j.follow(step.Memberships)
		for _, c := range step.Changes {
			if !losesMembers(c.Type) {
				j.report(step.Number, c.Type, c.Into)
			}
		}
	}
	return j.tallies
}

func losesMembers(change alpa.ChangeType) bool { return change == alpa.Death || change == alpa.Shrink }

// judge follows the engine's memberships, to know whom a report is about.
type judge struct {
	waiting   []generate.Planted
	delay     int64
	community map[string]int64
	size      map[int64]int
	tallies   map[alpa.ChangeType]Tally
}

func (j *judge) count(change alpa.ChangeType, t Tally) { j.tallies[change] = j.tallies[change].Add(t) }

func (j *judge) follow(memberships []alpa.Membership) {
	for _, m := range memberships {
		if previous, known := j.community[m.Node]; known {
			j.size[previous]--
			delete(j.community, m.Node)
		}
		if !m.Removed && m.Community != 0 {
			j.size[m.Community]++
			j.community[m.Node] = m.Community
		}
	}
}

func (j *judge) report(step int64, change alpa.ChangeType, communities []alpa.Size) {
	if step <= 1 {
		return
	}
	j.count(change, Tally{Reported: 1})
	i := slices.IndexFunc(j.waiting, func(p generate.Planted) bool {
		return p.Type == change && step >= p.First && step-p.Last <= j.delay && j.sameMembers(p, communities)
	})
	if i >= 0 {
		j.waiting = slices.Delete(j.waiting, i, i+1)
		j.count(change, Tally{Matched: 1})
	}
}

func (j *judge) sameMembers(p generate.Planted, communities []alpa.Size) bool {
	var reported, shared int
	involved := make(map[int64]bool, len(communities))
	for _, c := range communities {
		involved[c.Community] = true
		reported += j.size[c.Community]
	}
	for _, node := range p.Members {
		if involved[j.community[node]] {
			shared++
		}
	}
	return 2*shared > reported && (p.First < p.Last || 2*shared > len(p.Members))
}
