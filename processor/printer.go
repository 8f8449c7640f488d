package processor

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

const printBytes = 256 << 10

// OutputFormat is how a replay writes its results. The zero value is JSONLines.
type OutputFormat string

// The output formats.
const (
	JSONLines OutputFormat = "jsonl"
	CSV       OutputFormat = "csv"
	GraphML   OutputFormat = "graphml" // only the graph after the last step, with its communities
)

// printer writes steps as lines: all of them, or what a compacted topic would keep of their memberships.
type printer struct {
	to     io.Writer
	buffer []byte
	err    error
	final  *compacted      // nil unless only the final memberships are wanted
	graphs map[string]bool // nil unless only the final graphs are wanted

	appendChange     func([]byte, *alpa.Step, *alpa.Change) []byte
	appendMembership func([]byte, *alpa.Step, alpa.Membership) []byte
}

func newPrinter(to io.Writer, format OutputFormat, final bool) (*printer, error) {
	p := &printer{to: to, appendChange: codec.AppendChange, appendMembership: codec.AppendMembership}
	switch format {
	case "", JSONLines:
	case CSV:
		p.appendChange, p.appendMembership = codec.AppendChangeCSV, codec.AppendMembershipCSV
		p.endLine([]byte(codec.CSVHeading))
	case GraphML:
		p.graphs = map[string]bool{}
	default:
		return nil, fmt.Errorf("unknown output format %q: use jsonl, csv or graphml", format)
	}
	if final {
		p.final = new(compacted)
	}
	return p, nil
}

func (p *printer) print(steps []alpa.Step) {
	for i := range steps {
		step := &steps[i]
		if p.graphs != nil {
			p.graphs[step.Graph] = true
			continue
		}
		if p.final != nil {
			p.final.add(step)
			continue
		}
		for j := range step.Changes {
			p.endLine(p.appendChange(p.buffer, step, &step.Changes[j]))
		}
		for _, m := range step.Memberships {
			p.endLine(p.appendMembership(p.buffer, step, m))
		}
	}
}

func (p *printer) printFinal(engine *alpa.Engine) {
	if p.graphs != nil {
		p.fail(codec.WriteGraphML(p.to, engine, slices.Sorted(maps.Keys(p.graphs))))
	}
	if p.final != nil {
		for _, s := range p.final.compact() {
			p.endLine(p.appendMembership(p.buffer, s.step, s.Membership))
		}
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
		_, err := p.to.Write(p.buffer)
		p.fail(err)
	}
	p.buffer = p.buffer[:0]
}

func (p *printer) fail(err error) {
	if err != nil {
		p.err = fmt.Errorf("writing the results: %w", err)
	}
}
