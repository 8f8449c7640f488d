package api

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sort"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/history"
)

type column struct {
	Step int64     `json:"step"`
	Time time.Time `json:"time,omitzero"`
}

type band struct {
	Community int64    `json:"community"`
	Hubs      []string `json:"hubs"`
	Sizes     []int    `json:"sizes"`
	Parent    int64    `json:"parent,omitempty"`
	Heir      int64    `json:"heir,omitempty"`
	Born      int64    `json:"born,omitempty"`
	Ended     int64    `json:"ended,omitempty"`
}

type timelineAnswer struct {
	asOf
	Total   int              `json:"total"`
	Columns []column         `json:"columns"`
	Bands   []band           `json:"bands"`
	Others  []int            `json:"others"`
	Events  []*history.Event `json:"events"`
}

// present is a graph's communities as the engine has them.
type present struct {
	asOf
	sizes []alpa.Size
	hubs  map[int64][]string // of the largest
}

func (s *server) timeline(ctx context.Context, r *request) (any, error) {
	const usualBands, mostBands, usualColumns = 24, 200, 200
	limit, columns := r.limit(usualBands, mostBands), r.number("columns", usualColumns, 2, mostDrawn)
	from, to, focus := r.number("from", 0, 0, math.MaxInt64), r.number("to", math.MaxInt64, 0, math.MaxInt64), r.number("community", 0, 1, math.MaxInt64)
	if from > to {
		r.fail("the range ends before it starts: swap from and to")
	}
	p, err := ask(ctx, s, r, Scan, func(v alpa.View) (present, error) {
		p := present{asOf: asOfView(v), hubs: map[int64][]string{}}
		for c := range v.Communities() {
			p.sizes = append(p.sizes, sizeOf(c))
		}
		largest, _ := first(slices.Values(p.sizes), limit, largestFirst)
		for _, size := range append(largest, alpa.Size{Community: focus}) {
			if c, alive := v.Community(size.Community); alive {
				p.hubs[c.ID()] = entryOfCommunity(c).Hubs
			}
		}
		return p, nil
	})
	if err != nil {
		return nil, err
	}
	events, err := s.history.Of(ctx, r.graph, p.Seq)
	if err != nil {
		return nil, err
	}
	known := p.Step
	if len(events) > 0 {
		known = events[0].Step
	}
	answer := timelineAnswer{asOf: p.asOf, Columns: columnsOf(events, p.asOf, max(from, known, 1), min(to, p.Step), columns)}
	answer.fill(coursesOf(events, p), p.hubs, focus, limit)
	return answer, nil
}

// columnsOf dates each by the last event up to it.
func columnsOf(events []*history.Event, now asOf, from, to, most int64) []column {
	columns := make([]column, max(min(to-from+1, most), 0))
	for i := range columns {
		c := &columns[i]
		if c.Step = to; i < len(columns)-1 {
			c.Step = from + int64(float64(to-from)*float64(i)/float64(len(columns)-1)+0.5)
		}
		if n := sort.Search(len(events), func(j int) bool { return events[j].Step > c.Step }); c.Step == now.Step {
			c.Time = now.Time
		} else if n > 0 {
			c.Time = events[n-1].Time
		}
	}
	return columns
}

// course is one community's life, as far as the history has it.
type course struct {
	id         int64
	turns      []turn
	begin, end *history.Event
	last       *history.Event // that named its hubs
	area       int64          // members, summed over the columns; the last counts much, or a young giant would not show
	closeness  int            // 2 for the community in focus, 1 for its kin
}

// turn is a size from a step on.
type turn struct {
	step int64
	size int
}

func coursesOf(events []*history.Event, p present) map[int64]*course {
	courses := make(map[int64]*course, len(p.sizes))
	meet := func(s alpa.Size, begin *history.Event) *course {
		if courses[s.Community] == nil {
			if courses[s.Community] = (&course{id: s.Community, begin: begin}); begin == nil {
				courses[s.Community].turns = []turn{{0, s.Size}}
			}
		}
		return courses[s.Community]
	}
	for _, e := range events {
		for _, s := range e.From {
			if c := meet(s, nil); len(e.Into) == 0 || s.Community != e.Community() {
				c.turns, c.end = append(c.turns, turn{e.Step, 0}), e
			}
		}
		for _, s := range e.Into {
			c := meet(s, e)
			c.turns = append(c.turns, turn{e.Step, s.Size})
		}
		courses[e.Community()].last = e
	}
	for _, s := range p.sizes {
		c := meet(s, nil)
		c.turns = append(c.turns, turn{p.Step, s.Size})
	}
	return courses
}

// spans calls visit with each size, and the columns from and up to which it holds.
func (c *course) spans(columns []column, visit func(from, to, size int)) {
	to := len(columns)
	for _, t := range slices.Backward(c.turns) {
		from := sort.Search(to, func(i int) bool { return columns[i].Step >= t.step })
		visit(from, to, t.size)
		to = from
	}
}

func (c *course) kin() (parent, heir int64) {
	if c.begin != nil && c.begin.Type == alpa.Split {
		parent = c.begin.Community()
	}
	if c.end != nil && c.end.Type == alpa.Merge {
		heir = c.end.Community()
	}
	return parent, heir
}

func (a *timelineAnswer) fill(courses map[int64]*course, hubs map[int64][]string, focus int64, limit int) {
	changes := make([]int, len(a.Columns)+1)
	for _, c := range courses {
		c.spans(a.Columns, func(from, to, size int) {
			if c.area += int64(to-from) * int64(size); from < to && to == len(a.Columns) {
				c.area += int64(len(a.Columns)/2) * int64(size)
			}
			changes[from] += size
			changes[to] -= size
		})
		if c.area > 0 {
			a.Total++
		}
		switch parent, heir := c.kin(); {
		case c.id == focus:
			c.closeness = 2
			for _, kin := range []*course{courses[parent], courses[heir]} {
				if kin != nil {
					kin.closeness = 1
				}
			}
		case focus != 0 && (parent == focus || heir == focus):
			c.closeness = 1
		}
	}
	for i := range a.Columns {
		changes[i+1] += changes[i]
	}
	a.Others = changes[:len(a.Columns)]

	chosen, _ := first(where(maps.Values(courses), func(c *course) bool { return c.area > 0 }), limit, func(a, b *course) int {
		return cmp.Or(cmp.Compare(b.closeness, a.closeness), cmp.Compare(b.area, a.area), cmp.Compare(a.id, b.id))
	})
	a.Events = []*history.Event{}
	a.Bands = each(chosen, func(c *course) band { return a.bandOf(c, hubs[c.id]) })
	slices.SortFunc(a.Events, func(a, b *history.Event) int { return cmp.Compare(a.Seq, b.Seq) })
	a.Events = slices.Compact(a.Events)
}

func (a *timelineAnswer) bandOf(c *course, hubs []string) band {
	if hubs == nil && c.last != nil {
		hubs = c.last.Hubs()
	}
	b := band{Community: c.id, Hubs: append([]string{}, hubs...), Sizes: make([]int, len(a.Columns))}
	c.spans(a.Columns, func(from, to, size int) {
		for i := from; i < to; i++ {
			b.Sizes[i], a.Others[i] = size, a.Others[i]-size
		}
	})
	b.Parent, b.Heir = c.kin()
	if c.begin != nil {
		b.Born, a.Events = c.begin.Step, append(a.Events, c.begin)
	}
	if c.end != nil {
		b.Ended, a.Events = c.end.Step, append(a.Events, c.end)
	}
	return b
}
