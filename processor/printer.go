package processor

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

const printBytes = 256 << 10

// printer writes steps as JSON lines: all of them, or what a compacted topic would keep of their memberships.
type printer struct {
	to       io.Writer
	buffer   []byte
	err      error
	standing map[nodeKey]*standing // nil unless only the final memberships are wanted
	count    int64
}

type nodeKey struct{ graph, node string }

// standing is a node's last membership.
type standing struct {
	alpa.Membership
	step  *alpa.Step // without its results
	order int64
}

func newPrinter(to io.Writer, final bool) *printer {
	p := &printer{to: to}
	if final {
		p.standing = map[nodeKey]*standing{}
	}
	return p
}

func (p *printer) print(steps []alpa.Step) {
	for i := range steps {
		step := &steps[i]
		if p.standing != nil {
			p.keep(step)
			continue
		}
		for j := range step.Changes {
			p.endLine(codec.AppendChange(p.buffer, step, &step.Changes[j]))
		}
		for _, m := range step.Memberships {
			p.endLine(codec.AppendMembership(p.buffer, step, m))
		}
	}
}

func (p *printer) keep(step *alpa.Step) {
	if len(step.Memberships) == 0 {
		return
	}
	head := &alpa.Step{Graph: step.Graph, Number: step.Number, Time: step.Time}
	for _, m := range step.Memberships {
		p.count++
		if key := (nodeKey{step.Graph, m.Node}); m.Removed {
			delete(p.standing, key)
		} else {
			p.standing[key] = &standing{m, head, p.count}
		}
	}
}

func (p *printer) printFinal() {
	for _, s := range slices.SortedFunc(maps.Values(p.standing), func(a, b *standing) int { return cmp.Compare(a.order, b.order) }) {
		p.endLine(codec.AppendMembership(p.buffer, s.step, s.Membership))
	}
}

func (p *printer) endLine(extended []byte) {
	extended = append(extended, '\n')
	if p.buffer = extended; len(p.buffer) >= printBytes {
		p.flush()
	}
}

func (p *printer) flush() {
	if len(p.buffer) > 0 && p.err == nil {
		if _, err := p.to.Write(p.buffer); err != nil {
			p.err = fmt.Errorf("writing the results: %w", err)
		}
	}
	p.buffer = p.buffer[:0]
}
