package journal

import (
	"strings"

	"example.com/alpa/alpa"
)

// appendResults notes as much of what was published as another release needs to go on from it.
func appendResults(b []byte, steps []alpa.Step) []byte {
	for i := range steps {
		step := &steps[i]
		if len(step.Changes)+len(step.Memberships) == 0 {
			continue
		}
		b = appendNumber(appendText(b, step.Graph), int64(len(step.Changes)))
		for _, c := range step.Changes {
			b = appendNumber(b, int64(len(c.Into)))
			for _, size := range c.Into {
				b = appendNumber(appendNumber(b, size.Community), int64(size.Size))
			}
		}
		b = appendNumber(b, int64(len(step.Memberships)))
		for _, m := range step.Memberships {
			if m.Removed {
				m.Community = -1
			}
			b = appendNumber(appendText(b, m.Node), m.Community)
		}
	}
	return b
}

func readResults(results string) (steps []alpa.Step, ok bool) {
	in := &cursor{rest: results}
	for in.rest != "" {
		step := alpa.Step{Graph: strings.Clone(in.text())}
		for changes := in.number(); changes > 0 && !in.failed; changes-- {
			var c alpa.Change
			for sizes := in.number(); sizes > 0 && !in.failed; sizes-- {
				c.Into = append(c.Into, alpa.Size{Community: in.number(), Size: int(in.number())})
			}
			step.Changes = append(step.Changes, c)
		}
		for count := in.number(); count > 0 && !in.failed; count-- {
			node, id := strings.Clone(in.text()), in.number()
			step.Memberships = append(step.Memberships, alpa.Membership{Node: node, Community: max(id, 0), Removed: id < 0})
		}
		steps = append(steps, step)
	}
	return steps, !in.failed
}
