package api

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"example.com/alpa/alpa"
)

const mostDrawn = 1000

// link joins two communities by their ids, or two nodes by their places in a list.
type link struct {
	Source int64  `json:"source"`
	Target int64  `json:"target"`
	Weight figure `json:"weight"`
}

func heaviestLinkFirst(a, b link) int {
	return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
}

// overview is the graph of the largest communities.
func (s *server) overview(ctx context.Context, r *request) (any, error) {
	const usual, linksEach = 150, 10
	limit := r.limit(usual, mostDrawn)
	return ask(ctx, s, r, Scan, func(v alpa.View) (any, error) {
		largest, _ := first(v.Communities(), limit, func(a, b alpa.Community) int { return largestFirst(sizeOf(a), sizeOf(b)) })
		stride := strideFor(largest...)
		links, _ := first(maps.Values(linksAmong(largest, stride)), linksEach*limit, heaviestLinkFirst)
		return struct {
			asOf
			Total       int              `json:"total"`
			Communities []communityEntry `json:"communities"`
			Links       []link           `json:"links"`
			Estimated   bool             `json:"estimated,omitempty"`
		}{asOfView(v), v.Summary().Communities, each(largest, entryOfCommunity), append([]link{}, links...), stride > 1}, nil
	})
}

func linksAmong(communities []alpa.Community, stride int) map[[2]int64]link {
	shown, links := map[int64]bool{}, map[[2]int64]link{}
	for _, c := range communities {
		shown[c.ID()] = true
	}
	for _, c := range communities {
		for other, f := range flowsOf(c, stride) {
			if ends := [2]int64{min(c.ID(), other), max(c.ID(), other)}; shown[other] && other != c.ID() {
				links[ends] = link{ends[0], ends[1], links[ends].Weight + figure(f.weight/2)} // each end sees it
			}
		}
	}
	return links
}

type drawnNode struct {
	nodeEntry
	Outside figure `json:"outside"`
}

// inside is the graph of a community's best-connected members.
func (s *server) inside(ctx context.Context, r *request, id int64) (any, error) {
	const usual, edgesEach = 300, 20
	limit := r.limit(usual, mostDrawn)
	return ask(ctx, s, r, Scan, func(v alpa.View) (any, error) {
		c, found := v.Community(id)
		if !found {
			return nil, missing(v, id)
		}
		members, _ := first(c.Members(), limit, heaviestFirst)
		nodes, edges := draw(members)
		edges, _ = first(slices.Values(edges), edgesEach*limit, heaviestLinkFirst)
		return struct {
			asOf
			Community int64       `json:"community"`
			Size      int         `json:"size"`
			Nodes     []drawnNode `json:"nodes"`
			Edges     []link      `json:"edges"`
		}{asOfView(v), id, c.Size(), nodes, append([]link{}, edges...)}, nil
	})
}

func draw(members []alpa.Node) (nodes []drawnNode, edges []link) {
	places := make(map[alpa.Node]int, len(members))
	for place, n := range members {
		places[n] = place
	}
	nodes = each(members, func(n alpa.Node) drawnNode { return drawnNode{nodeEntry: entryOfNode(n)} })
	for place, n := range members {
		for i := range n.Degree() {
			if other, weight := n.Neighbor(i); other.Community() != n.Community() {
				nodes[place].Outside += figure(weight)
			} else if places[other] > place {
				edges = append(edges, link{int64(place), int64(places[other]), figure(weight)})
			}
		}
	}
	return nodes, edges
}
