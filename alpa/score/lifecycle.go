package score

import (
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

// Tally counts life-cycle events. Add tallies up to score several runs together.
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

// LifeCycle compares what an engine reported with what was planted. It follows one
// graph from its start. Step 1 sets the scene: its births do not count. The zero
// value is ready to use.
//
// A report matches a planted event of its type if it comes during the event or at
// most Delay steps after, and most members of its communities belong to the
// event. These are the members before the step for a death or shrinkage, and
// after it otherwise. For an event of a single step they must also be most of the
// event's members; a gradual one is rightly reported while it is still small.
// Each planted event takes the first report that matches, so a repeat is a false one.
type LifeCycle struct {
	Delay int64 // steps by which a report may follow the end of its event

	waiting   []generate.Planted
	community map[string]int64 // the engine's memberships, to know whom a report is about
	size      map[int64]int
	tallies   map[alpa.ChangeType]Tally
}

// Plant adds events to expect. Give each before observing its first step.
func (l *LifeCycle) Plant(events ...generate.Planted) {
	l.waiting = append(l.waiting, events...)
	for _, p := range events {
		l.count(p.Type, Tally{Planted: 1})
	}
}

// Observe takes the engine's next steps. It does not keep them.
func (l *LifeCycle) Observe(steps ...alpa.Step) {
	if l.community == nil {
		l.community, l.size = make(map[string]int64), make(map[int64]int)
	}
	for _, step := range steps {
		for _, c := range step.Changes {
			if losesMembers(c.Type) {
				l.report(step.Number, c.Type, c.From)
			}
		}
		l.follow(step.Memberships)
		for _, c := range step.Changes {
			if !losesMembers(c.Type) {
				l.report(step.Number, c.Type, c.Into)
			}
		}
	}
}

// Tally returns the counts so far for events of these types together.
func (l *LifeCycle) Tally(types ...alpa.ChangeType) Tally {
	var sum Tally
	for _, change := range types {
		sum = sum.Add(l.tallies[change])
	}
	return sum
}

func losesMembers(change alpa.ChangeType) bool { return change == alpa.Death || change == alpa.Shrink }

func (l *LifeCycle) count(change alpa.ChangeType, t Tally) {
	if l.tallies == nil {
		l.tallies = make(map[alpa.ChangeType]Tally)
	}
	l.tallies[change] = l.tallies[change].Add(t)
}

func (l *LifeCycle) follow(memberships []alpa.Membership) {
	for _, m := range memberships {
		if previous, known := l.community[m.Node]; known {
			l.size[previous]--
			delete(l.community, m.Node)
		}
		if !m.Removed && m.Community != 0 {
			l.size[m.Community]++
			l.community[m.Node] = m.Community
		}
	}
}

func (l *LifeCycle) report(step int64, change alpa.ChangeType, communities []alpa.Size) {
	if step <= 1 {
		return
	}
	l.count(change, Tally{Reported: 1})
	i := slices.IndexFunc(l.waiting, func(p generate.Planted) bool {
		return p.Type == change && step >= p.First && step-p.Last <= l.Delay && l.sameMembers(p, communities)
	})
	if i >= 0 {
		l.waiting = slices.Delete(l.waiting, i, i+1)
		l.count(change, Tally{Matched: 1})
	}
}

func (l *LifeCycle) sameMembers(p generate.Planted, communities []alpa.Size) bool {
	var reported, shared int
	involved := make(map[int64]bool, len(communities))
	for _, c := range communities {
		involved[c.Community] = true
		reported += l.size[c.Community]
	}
	for _, node := range p.Members {
		if involved[l.community[node]] {
			shared++
		}
	}
	return 2*shared > reported && (p.First < p.Last || 2*shared > len(p.Members))
}
