package api

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/history"
)

const hubCount = 5

type communityEntry struct {
	Community   int64    `json:"community"`
	Size        int      `json:"size"`
	Conductance figure   `json:"conductance"`
	Hubs        []string `json:"hubs"`
}

func entryOfCommunity(c alpa.Community) communityEntry {
	hubs, _ := first(c.Members(), hubCount, heaviestFirst)
	return communityEntry{c.ID(), c.Size(), figure(c.Conductance()), each(hubs, alpa.Node.Name)}
}

func sizeOf(c alpa.Community) alpa.Size { return alpa.Size{Community: c.ID(), Size: c.Size()} }

func largestFirst(a, b alpa.Size) int {
	return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(a.Community, b.Community))
}

func (s *server) communities(ctx context.Context, r *request) (any, error) {
	limit, order, after := r.limit(usualPage, mostPage), largestFirst, alpa.Size{Size: math.MaxInt}
	if r.choice("sort", "size", "id") == "id" {
		order = func(a, b alpa.Size) int { return cmp.Compare(a.Community, b.Community) }
	}
	if cursor := r.text("after"); cursor != "" {
		size, id, _ := strings.Cut(cursor, "-")
		after = alpa.Size{Size: int(r.parseNumber("the size in after=SIZE-ID", size, 0, math.MaxInt32)), Community: r.parseID(id)}
	}
	return ask(ctx, s, r, Scan, func(v alpa.View) (any, error) {
		later := where(v.Communities(), func(c alpa.Community) bool { return order(sizeOf(c), after) > 0 })
		page, more := first(later, limit, func(a, b alpa.Community) int { return order(sizeOf(a), sizeOf(b)) })
		var next string
		if more {
			next = fmt.Sprint(page[limit-1].Size(), "-", page[limit-1].ID())
		}
		return struct {
			asOf
			Total       int              `json:"total"`
			Communities []communityEntry `json:"communities"`
			Next        string           `json:"next,omitempty"`
		}{asOfView(v), v.Summary().Communities, each(page, entryOfCommunity), next}, nil
	})
}

type neighborCommunity struct {
	Community int64  `json:"community"`
	Size      int    `json:"size"`
	Weight    figure `json:"weight"`
	Edges     int    `json:"edges"`
}

type communityAnswer struct {
	asOf
	communityEntry
	Edges     int                 `json:"edges"`
	Weight    figure              `json:"weight"`
	Density   figure              `json:"density"`
	Estimated bool                `json:"estimated,omitempty"`
	Members   []nodeEntry         `json:"members"`
	Next      string              `json:"next,omitempty"`
	Neighbors []neighborCommunity `json:"neighbors"`
	Lineage   []*history.Event    `json:"lineage"`
}

func missing(v alpa.View, id int64) *problem {
	return notFound("there is no community %d as of step %d: see %scommunities", id, v.Summary().Step, Prefix)
}

func (s *server) community(ctx context.Context, r *request, id int64) (any, error) {
	limit, after := r.limit(usualPage, mostPage), r.text("after")
	answer, err := ask(ctx, s, r, Scan, func(v alpa.View) (*communityAnswer, error) {
		c, found := v.Community(id)
		if !found {
			return &communityAnswer{asOf: asOfView(v)}, missing(v, id)
		}
		a := describe(v, c, limit)
		a.Members, a.Next = pageOfNodes(c.Members(), after, limit)
		return a, nil
	})
	if answer == nil {
		return nil, err
	}
	events, unread := s.history.Of(ctx, r.graph, answer.Seq)
	if unread != nil {
		return nil, unread
	}
	answer.Lineage = lineage(events, id, limit)
	if err != nil && len(answer.Lineage) > 0 {
		ended := notFound("community %d ended at step %d: its lineage says how", id, answer.Lineage[0].Step)
		ended.Lineage, err = answer.Lineage, ended
	}
	return answer, err
}

func describe(v alpa.View, c alpa.Community, limit int) *communityAnswer {
	stride := strideFor(c)
	flows := flowsOf(c, stride)
	inner, size := flows[c.ID()], float64(c.Size())
	a := &communityAnswer{asOf: asOfView(v), communityEntry: entryOfCommunity(c), Estimated: stride > 1}
	if a.Edges, a.Weight = inner.edges/2, figure(inner.weight/2); size > 1 {
		a.Density = figure(min(float64(inner.edges)/(size*(size-1)), 1))
	}
	others := where(maps.Keys(flows), func(id int64) bool { return id != 0 && id != c.ID() })
	heaviest, _ := first(others, limit, func(a, b int64) int { return cmp.Or(cmp.Compare(flows[b].weight, flows[a].weight), cmp.Compare(a, b)) })
	a.Neighbors = each(heaviest, func(id int64) neighborCommunity {
		other, _ := v.Community(id)
		return neighborCommunity{id, other.Size(), figure(flows[id].weight), flows[id].edges}
	})
	return a
}

func (s *server) members(ctx context.Context, r *request, id int64) (any, error) {
	limit, after := r.limit(usualPage, mostPage), r.text("after")
	return ask(ctx, s, r, Scan, func(v alpa.View) (any, error) {
		c, found := v.Community(id)
		if !found {
			return nil, missing(v, id)
		}
		page, next := pageOfNodes(c.Members(), after, limit)
		return struct {
			asOf
			Community int64       `json:"community"`
			Size      int         `json:"size"`
			Members   []nodeEntry `json:"members"`
			Next      string      `json:"next,omitempty"`
		}{asOfView(v), id, c.Size(), page, next}, nil
	})
}

// lineage lists, newest first, the events that began a community and those that went into it, with its end if it has one.
func lineage(events []*history.Event, id int64, limit int) []*history.Event {
	found, ancestors := []*history.Event{}, map[int64]bool{id: true}
	for i := len(events) - 1; i >= 0 && len(found) < limit; i-- {
		e := events[i]
		switch {
		case e.Type == alpa.Grow || e.Type == alpa.Shrink:
		case slices.ContainsFunc(e.Into, func(s alpa.Size) bool { return ancestors[s.Community] }):
			found = append(found, e)
			for _, source := range e.From {
				ancestors[source.Community] = true
			}
		case e.Names(id): // its end, whose heir is no ancestor
			found = append(found, e)
		}
	}
	return found
}
