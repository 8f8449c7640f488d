package api

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"example.com/alpa/alpa"
)

// statsPatience is short, since the worker's state is wanted most when its graphs cannot be read.
const statsPatience = 3 * time.Second

type graphEntry struct {
	Graph       string `json:"graph"`
	Step        int64  `json:"step"`
	Nodes       int    `json:"nodes"`
	Edges       int    `json:"edges"`
	Communities int    `json:"communities"`
}

type graphStats struct {
	asOf
	Nodes       int    `json:"nodes"`
	Edges       int    `json:"edges"`
	Communities int    `json:"communities"`
	Modularity  figure `json:"modularity"`
}

func (s *server) stats(ctx context.Context, r *request) (any, error) {
	ctx, cancel := context.WithTimeout(ctx, statsPatience)
	defer cancel()
	graph, err := ask(ctx, s, r, Totals, func(v alpa.View) (*graphStats, error) {
		sum := v.Summary()
		return &graphStats{asOfView(v), sum.Nodes, sum.Edges, sum.Communities, figure(v.Modularity())}, nil
	})
	if r.err != nil {
		return nil, r.err
	}
	status := s.source.Status()
	if p, unknown := errors.AsType[*problem](err); unknown && r.graph != "" {
		return nil, p
	} else if err != nil {
		status.Problem = cmp.Or(status.Problem, err.Error())
	}
	return struct {
		Status
		*graphStats
	}{status, graph}, nil
}

func (s *server) graphs(ctx context.Context, r *request) (any, error) {
	limit, after := r.limit(usualPage, mostPage), r.text("after")
	if err := r.check(); err != nil {
		return nil, err
	}
	all, partial := []graphEntry{}, s.source.Status().Partial
	for found, err := range s.source.Ask(ctx, Scan, func(e *alpa.Engine) any {
		later := where(e.Views(), func(v alpa.View) bool {
			return (!r.query.Has("after") || v.Summary().Graph > after) && (!partial || !isHollow(v))
		})
		views, _ := first(later, limit+1, func(a, b alpa.View) int { return cmp.Compare(a.Summary().Graph, b.Summary().Graph) })
		return each(views, func(v alpa.View) graphEntry {
			sum := v.Summary()
			return graphEntry{sum.Graph, sum.Step, sum.Nodes, sum.Edges, sum.Communities}
		})
	}) {
		if err != nil {
			return nil, err
		}
		all = append(all, found.([]graphEntry)...)
	}
	slices.SortFunc(all, func(a, b graphEntry) int {
		return cmp.Or(cmp.Compare(a.Graph, b.Graph), cmp.Compare(b.Nodes, a.Nodes), cmp.Compare(b.Step, a.Step))
	})
	all = slices.CompactFunc(all, func(a, b graphEntry) bool { return a.Graph == b.Graph })
	answer := struct {
		Graphs []graphEntry `json:"graphs"`
		Next   *string      `json:"next,omitempty"` // the default graph's name is empty
	}{Graphs: all}
	if len(all) > limit {
		answer.Graphs, answer.Next = all[:limit], &all[limit-1].Graph
	}
	return answer, nil
}
