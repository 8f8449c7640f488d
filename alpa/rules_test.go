package alpa

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"
)

// referee judges steps by the rules of docs/method.md, from the memberships alone.
type referee struct {
	community map[string]int64
	origin    map[string]int64
	roster    map[int64][]string // members as of the last event; empty for one that has been removed since
}

// crossing is an id before a step and an id after it.
type crossing struct{ before, after int64 }

func membersOf(community map[string]int64) map[int64][]string {
	members := map[int64][]string{}
	for node, id := range community {
		members[id] = append(members[id], node)
	}
	delete(members, 0)
	return members
}

// commonest returns the id that more than half of the voters have, or 0.
func commonest(nodes []string, id map[string]int64, voters int) int64 {
	counts := map[int64]int{}
	for _, node := range nodes {
		if counts[id[node]]++; 2*counts[id[node]] > voters {
			return id[node]
		}
	}
	return 0
}

func (r *referee) judge(s Step) error {
	before := membersOf(r.community)
	for _, m := range s.Memberships {
		if r.community[m.Node] = m.Community; m.Removed {
			r.forget(m.Node)
		}
	}
	after := membersOf(r.community)
	if got, want := kinTold(s.Changes), r.kinDue(before, after); !maps.Equal(got, want) {
		return fmt.Errorf("parents and heirs %v, want %v", got, want)
	}
	for _, m := range s.Memberships {
		if m.Community != 0 {
			r.origin[m.Node] = m.Community
		}
	}
	for _, c := range s.Changes {
		for _, into := range c.Into {
			r.roster[into.Community] = after[into.Community]
		}
	}
	return r.judgeIDs(before, after)
}

func (r *referee) forget(node string) {
	delete(r.community, node)
	delete(r.origin, node)
	for _, members := range r.roster {
		if i := slices.Index(members, node); i >= 0 {
			members[i] = ""
		}
	}
}

// kinTold has the parent of each community that began and the heir of each that ended, or 0.
func kinTold(changes []Change) map[int64]int64 {
	kin := map[int64]int64{}
	for _, c := range changes {
		if c.Type == Birth || c.Type == Death {
			kin[c.Community] = 0
		}
		for _, other := range slices.Concat(c.From, c.Into) {
			if other.Community != c.Community {
				kin[other.Community] = c.Community
			}
		}
	}
	return kin
}

func (r *referee) kinDue(before, after map[int64][]string) map[int64]int64 {
	kin := map[int64]int64{}
	for id, members := range after {
		if before[id] != nil {
			continue
		}
		if kin[id] = commonest(members, r.origin, len(members)); before[kin[id]] == nil {
			kin[id] = 0
		}
	}
	for id, latest := range before {
		if roster := r.roster[id]; after[id] == nil {
			kin[id] = cmp.Or(commonest(roster, r.community, len(roster)), commonest(latest, r.community, max(len(latest), len(roster))))
		}
	}
	return kin
}

// judgeIDs checks that an id passed over a group only if it, or the group, had a better match.
func (r *referee) judgeIDs(before, after map[int64][]string) error {
	overlaps := map[crossing]int{}
	for id, members := range before {
		for _, node := range members {
			overlaps[crossing{id, r.community[node]}]++
		}
	}
	for c, count := range overlaps {
		own, rival := overlaps[crossing{c.before, c.before}], overlaps[crossing{c.after, c.after}]
		switch {
		case after[c.before] != nil && own == 0:
			return fmt.Errorf("id %d went on in none of its members", c.before)
		case c.after == 0 || c.after == c.before:
		case after[c.before] != nil && 2*count > len(before[c.before]):
			return fmt.Errorf("id %d went on, though most of its members are in %d", c.before, c.after)
		case own >= count, rival > count, rival == count && c.after < c.before:
		case after[c.before] == nil && r.mostlyTogether(before[c.before]):
		default:
			return fmt.Errorf("id %d passed over %d of its members, now in %d", c.before, count, c.after)
		}
	}
	return nil
}

// mostlyTogether says whether more than half of the nodes may be in one group, announced or not.
func (r *referee) mostlyTogether(nodes []string) bool {
	counts := map[int64]int{}
	for _, node := range nodes {
		if id, present := r.community[node]; present {
			counts[id]++
		}
	}
	return 2*slices.Max(slices.Collect(maps.Values(counts))) > len(nodes)
}

func TestEventsFollowTheRules(t *testing.T) {
	forEachChaos(t, 40, func(c *chaos, e *Engine) error {
		c.graphs = c.graphs[:1]
		r := referee{map[string]int64{}, map[string]int64{}, map[int64][]string{}}
		for range 1500 / (1 + c.burst/2) {
			steps, err := e.take(c.record())
			if err != nil {
				return err
			}
			for _, s := range steps {
				if err := r.judge(s); err != nil {
					return fmt.Errorf("step %d: %w", s.Number, err)
				}
			}
		}
		return nil
	})
}
