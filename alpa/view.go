package alpa

import (
	"iter"
	"slices"
	"time"
)

// View looks into one graph, and is valid, like its nodes and communities, until the engine next changes.
// Memberships are those of the last ended step. Edges include those of a step that is still open.
type View struct {
	g *graph
	// strays are the members that the open step has moved or removed, by life. They are listed when first needed.
	strays *map[int32][]int32
}

func (g *graph) view() View {
	if len(g.moved) == 0 {
		return View{g: g}
	}
	return View{g, new(map[int32][]int32)}
}

func (v View) straysOf(slot int32) []int32 {
	if g := v.g; *v.strays == nil {
		*v.strays = map[int32][]int32{}
		for _, u := range g.moved {
			if life := g.standings[u].life; life != 0 && g.seats[u].label != g.lives[life].label {
				(*v.strays)[life] = append((*v.strays)[life], u)
			}
		}
	}
	return (*v.strays)[slot]
}

// Summary is where a graph stands.
type Summary struct {
	Graph       string
	Step        int64     // the last that has ended
	Seq         int64     // of the last life-cycle event
	Time        time.Time // the graph's clock; zero if no event had a time
	Open        bool      // a step has begun since
	Nodes       int
	Edges       int // linked pairs of nodes
	Communities int
}

// View returns a graph, which is empty if no event has ever named it.
func (e *Engine) View(graph string) (view View, named bool) {
	if g := e.byName[graph]; g != nil {
		return g.view(), true
	}
	return newGraph(&e.shared, graph).view(), false
}

// Views yields every graph, oldest first.
func (e *Engine) Views() iter.Seq[View] {
	return func(yield func(View) bool) {
		for _, g := range e.graphs {
			if !yield(g.view()) {
				return
			}
		}
	}
}

// Summary takes constant time.
func (v View) Summary() Summary {
	g := v.g
	return Summary{
		Graph: g.name, Step: g.step, Seq: g.seq, Time: g.clock.time(), Open: g.open,
		Nodes: g.nodeCount, Edges: g.edges, Communities: len(g.living),
	}
}

// Modularity is that of the memberships at resolution 1, with each node that has no community alone. It reads no edge.
func (v View) Modularity() float64 {
	g := v.g
	if g.volume == 0 {
		return 0
	}
	var inner int64
	var chance float64
	addVolume := func(volume int64) {
		share := float64(volume) / float64(g.volume)
		chance += float64(share * share)
	}
	for label := range g.communities {
		c := &g.communities[label]
		if g.lifeOf[label] != 0 {
			inner += c.volume - c.cut
			addVolume(c.volume)
			continue
		}
		for _, u := range c.members {
			addVolume(g.nodes[u].degree)
		}
	}
	return float64(inner)/float64(g.volume) - chance
}

// Node is a node of a [View]. Two are equal if they are the same node.
type Node struct {
	g *graph
	u int32
}

// Node finds a node that a step has reported.
func (v View) Node(name string) (node Node, found bool) {
	u, known := v.g.index.find(name, v.g.names)
	return Node{v.g, u}, known && v.g.standings[u].published
}

// Nodes yields every node that a step has reported.
func (v View) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for u := range v.g.standings {
			if v.g.standings[u].published && !yield(Node{v.g, int32(u)}) {
				return
			}
		}
	}
}

// Name is the node's id.
func (n Node) Name() string { return n.g.names[n.u] }

// Community is the id of the node's community, or 0.
func (n Node) Community() int64 { return n.g.lives[n.g.standings[n.u].life].id }

// Since is the step of the node's last membership.
func (n Node) Since() int64 { return max(n.g.standings[n.u].joined, n.g.standings[n.u].appeared) }

// Degree counts the node's neighbours.
func (n Node) Degree() int { return len(n.g.nodes[n.u].arcs) }

// Weight is the sum over the node's edges.
func (n Node) Weight() float64 { return float64(n.g.nodes[n.u].degree) / n.g.scale }

// Neighbor returns a neighbour, from 0 up to [Node.Degree], and the weight between the two.
func (n Node) Neighbor(i int) (neighbor Node, weight float64) {
	a := n.g.nodes[n.u].arcs[i]
	return Node{n.g, a.to}, float64(a.weight)
}

// Community is an announced community of a [View].
type Community struct {
	view View
	slot int32
}

// Community finds a community that is alive.
func (v View) Community(id int64) (community Community, found bool) {
	slot, found := v.g.living[id]
	return Community{v, slot}, found
}

// Communities yields all that are alive.
func (v View) Communities() iter.Seq[Community] {
	return func(yield func(Community) bool) {
		for slot := range v.g.lives {
			if v.g.lives[slot].id != 0 && !yield(Community{v, int32(slot)}) {
				return
			}
		}
	}
}

// ID is the community's id.
func (c Community) ID() int64 { return c.view.g.lives[c.slot].id }

// Size counts its members.
func (c Community) Size() int { return int(c.view.g.lives[c.slot].size) }

// Conductance is the weight that leaves the community, as a share of its
// members' weights or of all other nodes', whichever is less. It reads no edge.
func (c Community) Conductance() float64 {
	g := c.view.g
	totals := &g.communities[g.lives[c.slot].label]
	// The open step may have emptied the label, and given it to a newcomer.
	if totals.cut == 0 || len(g.moved) > 0 && !slices.ContainsFunc(totals.members, func(u int32) bool { return g.standings[u].life == c.slot }) {
		return 0
	}
	return float64(totals.cut) / float64(min(totals.volume, g.volume-totals.volume))
}

// Members yields its members, in no order.
func (c Community) Members() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		g := c.view.g
		l := &g.lives[c.slot]
		missing := l.size
		for _, u := range g.communities[l.label].members {
			if len(g.moved) > 0 && g.standings[u].life != c.slot {
				continue
			}
			if missing--; !yield(Node{g, u}) {
				return
			}
		}
		if missing == 0 {
			return
		}
		for _, u := range c.view.straysOf(c.slot) {
			if !yield(Node{g, u}) {
				return
			}
		}
	}
}
