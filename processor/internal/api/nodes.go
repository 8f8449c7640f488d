package api

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"strings"

	"example.com/alpa/alpa"
)

type nodeEntry struct {
	Node      string      `json:"node"`
	Community communityID `json:"community"`
	Degree    int         `json:"degree"`
	Weight    figure      `json:"weight"`
}

func entryOfNode(n alpa.Node) nodeEntry {
	return nodeEntry{n.Name(), communityID(n.Community()), n.Degree(), figure(n.Weight())}
}

func byName(a, b alpa.Node) int { return strings.Compare(a.Name(), b.Name()) }

func heaviestFirst(a, b alpa.Node) int {
	if order := cmp.Compare(b.Weight(), a.Weight()); order != 0 {
		return order
	}
	return byName(a, b)
}

// pageOfNodes goes by name, so that a node that stays is on exactly one page however the graph changes.
func pageOfNodes(nodes iter.Seq[alpa.Node], after string, limit int) (page []nodeEntry, next string) {
	found, more := first(where(nodes, func(n alpa.Node) bool { return n.Name() > after }), limit, byName)
	if more {
		next = found[limit-1].Name()
	}
	return each(found, entryOfNode), next
}

func (s *server) nodes(ctx context.Context, r *request) (any, error) {
	limit, after, prefix, part := r.limit(usualPage, mostPage), r.text("after"), r.text("prefix"), strings.ToLower(r.text("contains"))
	return ask(ctx, s, r, Scan, func(v alpa.View) (any, error) {
		page, next := pageOfNodes(where(v.Nodes(), func(n alpa.Node) bool {
			return strings.HasPrefix(n.Name(), prefix) && (part == "" || strings.Contains(strings.ToLower(n.Name()), part))
		}), after, limit)
		return struct {
			asOf
			Nodes []nodeEntry `json:"nodes"`
			Next  string      `json:"next,omitempty"`
		}{asOfView(v), page, next}, nil
	})
}

type tie struct {
	Community communityID `json:"community"`
	Weight    figure      `json:"weight"`
	Edges     int         `json:"edges"`
	Share     figure      `json:"share"`
}

type neighbor struct {
	Node      string      `json:"node"`
	Community communityID `json:"community"`
	Weight    figure      `json:"weight"`
}

func (s *server) node(ctx context.Context, r *request, name string) (any, error) {
	limit := r.limit(usualPage, mostPage)
	return ask(ctx, s, r, Quick, func(v alpa.View) (any, error) {
		n, found := v.Node(name)
		if !found {
			return nil, notFound("there is no node %.100q as of step %d: look for it with %snodes?contains=", name, v.Summary().Step, Prefix)
		}
		neighbors, _ := first(neighborsOf(n), limit, func(a, b neighbor) int {
			return cmp.Or(cmp.Compare(b.Weight, a.Weight), strings.Compare(a.Node, b.Node))
		})
		return struct {
			asOf
			nodeEntry
			Since     int64      `json:"since"`
			Ties      []tie      `json:"ties"`
			Neighbors []neighbor `json:"neighbors"`
		}{asOfView(v), entryOfNode(n), n.Since(), tiesOf(n, limit), append([]neighbor{}, neighbors...)}, nil
	})
}

func neighborsOf(n alpa.Node) iter.Seq[neighbor] {
	return func(yield func(neighbor) bool) {
		for i := range n.Degree() {
			if other, weight := n.Neighbor(i); !yield(neighbor{other.Name(), communityID(other.Community()), figure(weight)}) {
				return
			}
		}
	}
}

func tiesOf(n alpa.Node, limit int) []tie {
	ties := map[communityID]tie{}
	var total figure
	for other := range neighborsOf(n) {
		t := ties[other.Community]
		ties[other.Community] = tie{Community: other.Community, Weight: t.Weight + other.Weight, Edges: t.Edges + 1}
		total += other.Weight
	}
	heaviest, _ := first(maps.Values(ties), limit, func(a, b tie) int {
		return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Community, b.Community))
	})
	return each(heaviest, func(t tie) tie {
		t.Share = t.Weight / total
		return t
	})
}
