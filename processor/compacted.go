package processor

import (
	"slices"

	"example.com/alpa/alpa"
)

// compacted is a log of memberships that keeps each node's last, as a compacted topic does.
type compacted struct {
	log   []logged
	clean int // so many at its start name no node twice
}

type logged struct {
	alpa.Membership
	step *alpa.Step // without its results
}

func (c *compacted) add(step *alpa.Step) {
	const leastCompacted = 4096
	if len(step.Memberships) == 0 {
		return
	}
	head, first := &alpa.Step{Graph: step.Graph, Number: step.Number, Time: step.Time}, len(c.log) == 0
	c.log = slices.Grow(c.log, len(step.Memberships))
	for _, m := range step.Memberships {
		c.log = append(c.log, logged{m, head})
	}
	if first {
		c.clean = len(c.log)
	} else if len(c.log) > 2*c.clean+leastCompacted {
		c.compact()
	}
}

// compact returns the memberships that stand, in the order in which they came.
func (c *compacted) compact() []logged {
	later := make(map[[2]string]bool, (len(c.log)-c.clean)/2)
	for i := len(c.log) - 1; i >= 0; i-- {
		entry := &c.log[i]
		if key := [2]string{entry.step.Graph, entry.Node}; later[key] {
			entry.Removed = true
		} else if i >= c.clean {
			later[key] = true
		}
	}
	c.log = slices.DeleteFunc(c.log, func(entry logged) bool { return entry.Removed })
	c.clean = len(c.log)
	return c.log
}
