package input

import (
	"context"
	"maps"
	"math"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

// Screen is asked about the graphs that some records name, and returns a cause for each that it refuses.
type Screen func(ctx context.Context, graphs []string) (map[string]error, error)

// screenChunk turns the chunk's records of refused graphs into bad ones. It asks once per chunk, as that may take a request.
func (p *partitionReader) screenChunk() error {
	named, records := map[string]bool{}, p.chunk.records
	// A tick adds nothing to a graph, and may be sent to every partition.
	for _, r := range records {
		for i := range r.Events {
			if e := &r.Events[i]; e.Op != alpa.Tick && !named[e.Graph] {
				named[e.Graph] = true
			}
		}
	}
	refused, err := p.screen(p.merger.ctx, slices.Sorted(maps.Keys(named)))
	if err != nil {
		p.chunk.records, p.chunk.next = records[:0], 0
		return err
	}
	for i := 0; i < len(records) && len(refused) > 0; i++ {
		r := &records[i]
		if at := slices.IndexFunc(r.Events, func(e alpa.Event) bool { return e.Op != alpa.Tick && refused[e.Graph] != nil }); at >= 0 {
			r.Bad, r.Record, r.order = p.bad(&p.raw[i], refused[r.Events[at].Graph]), codec.Record{}, math.MinInt64
		}
	}
	clear(p.raw)
	p.raw = p.raw[:0]
	return nil
}
