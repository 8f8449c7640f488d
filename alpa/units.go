package alpa

import "math"

// Running totals are integers, so they never drift however long the stream is.
// A unit is a power of two of weight, chosen so that the graph's volume stays
// between leastVolume and mostVolume whatever the weights' magnitude.
const (
	leastVolume  = 1 << 44
	targetVolume = 1 << 52
	mostVolume   = 1 << 60
)

// An arc's weight stays well inside the range of float32.
const (
	leastWeight = 1e-30
	mostWeight  = 1e37
)

func narrow(weight float64) float32 { return float32(min(max(weight, leastWeight), mostWeight)) }

// units is at least 1, so that every edge counts.
func (g *graph) units(weight float32) int64 { return max(int64(float64(weight)*g.scale), 1) }

func (g *graph) addToTotals(u, v int32, change int64) {
	g.nodes[u].degree += change
	g.nodes[v].degree += change
	g.volume += 2 * change
	a, b := &g.communities[g.seats[u].label], &g.communities[g.seats[v].label]
	a.volume += change
	b.volume += change
	if a != b {
		a.cut += change
		b.cut += change
		g.cut += 2 * change
	}
}

// makeRoom picks a larger unit if an edge of that weight would not fit.
func (g *graph) makeRoom(weight float32) {
	added := 2 * float64(weight)
	switch {
	case g.volume == 0:
		g.scale = scaleFor(added)
	case float64(added*g.scale) > float64(mostVolume-g.volume):
		g.rescale(added)
	}
}

// keepPrecision picks a smaller unit once most of the weight has gone.
func (g *graph) keepPrecision() {
	if g.volume > 0 && g.volume < leastVolume {
		g.rescale(0)
	}
}

func scaleFor(totalWeight float64) float64 {
	return math.Ldexp(targetVolume, -math.Ilogb(totalWeight))
}

func (g *graph) rescale(added float64) {
	total := added
	for u := range g.nodes {
		for _, a := range g.nodes[u].arcs {
			total += float64(a.weight)
		}
	}
	old := g.scale
	g.scale = scaleFor(total)
	convert := func(units int64) int64 { return int64(min(float64(max(units, 0))*(g.scale/old), mostVolume)) }
	for u := range g.nodes {
		g.nodes[u].slack = convert(g.nodes[u].slack)
	}
	for label := range g.communities {
		g.communities[label].damage = convert(g.communities[label].damage)
	}
	g.recount()
}

// recount derives every total from the arcs.
func (g *graph) recount() {
	g.volume, g.cut = 0, 0
	for label := range g.communities {
		c := &g.communities[label]
		c.volume, c.cut = 0, 0
		for _, u := range c.members {
			n := &g.nodes[u]
			n.degree = 0
			for _, a := range n.arcs {
				units := g.units(a.weight)
				n.degree += units
				if g.seats[a.to].label != int32(label) {
					c.cut += units
				}
			}
			c.volume += n.degree
		}
		g.volume += c.volume
		g.cut += c.cut
	}
}
