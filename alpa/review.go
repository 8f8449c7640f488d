package alpa

// review is a community copied into compact lists, on which it is taken apart
// and put together again. Members are numbered by their position in it.
// A leaf is no member here: it counts as part of its one neighbour, and goes where that goes.
type review struct {
	label   int32
	members []int32
	degrees []float64 // with those of their leaves
	sizes   []int32   // one and their leaves
	inner   []arc     // to members, in units
	outer   []arc     // to other labels, in units
	ends    []reviewEnds
	edge    float64 // the mean weight of the members' arcs
	broken  bool
	changed bool // some members have been given another label

	pieceOf []int32
	volumes []float64
	waiting []bool
	pieceTable
}

// reviewEnds is where a member's arcs begin in inner and outer, and the former's end.
type reviewEnds struct{ inner, outer int32 }

func (r *review) innerOf(i int32) []arc { return r.inner[r.ends[i].inner:r.ends[i+1].inner] }
func (r *review) outerOf(i int32) []arc { return r.outer[r.ends[i].outer:r.ends[i+1].outer] }

// reviewCommunity is the paper's warm-up on one community, kept only where it is an improvement.
// Pieces may leave for a neighbour; then the rest may split, or else merge with a neighbour.
func (g *graph) reviewCommunity(label int32) {
	r, volume := &g.review, g.communities[label].volume
	g.gather(label)
	g.warmUp()
	g.formPieces()
	g.joinPieces()
	if len(r.live) > 1 && g.splitPays() {
		g.splitPieces()
	}
	// Many orphans could each search far, where one walk mends them all.
	if c := &g.communities[label]; len(g.orphans) > len(c.members)/orphansPerSpan {
		g.span(label)
	}
	g.communities[label].damage = 0
	if r.changed {
		g.harm(label, volume-g.communities[label].volume)
	} else {
		g.mergeWithNeighbour()
	}
	g.repair()
}

// leavesLast orders a community's members so that those with one edge follow the others.
// It returns how many others there are, and how many arcs all have.
func (g *graph) leavesLast(members []int32) (others int32, arcs int) {
	for i, u := range members {
		list := g.nodes[u].arcs
		if arcs += len(list); len(list) == 1 {
			continue
		}
		g.fetched += list[0].to + list[len(list)-1].to
		if leaf := members[others]; leaf != u {
			members[others], members[i] = u, leaf
			g.seats[u].position, g.seats[leaf].position = others, int32(i)
		}
		others++
	}
	return others, arcs
}

// gather copies the community, and makes those members vote again whose label may no longer be their best.
func (g *graph) gather(label int32) {
	r, c := &g.review, &g.communities[label]
	count, arcs := g.leavesLast(c.members)
	r.label, r.changed, r.broken, c.broken = label, false, c.broken, false
	r.members, r.edge = append(r.members[:0], c.members[:count]...), float64(c.volume)/float64(arcs)
	r.degrees, r.sizes, r.ends = sized(r.degrees, int(count)), sized(r.sizes, int(count)), sized(r.ends, int(count)+1)
	// Each arc is written to both lists and kept in one at most, since a branch here would often be mispredicted.
	inner, outer := sized(r.inner, arcs), sized(r.outer, arcs)
	seats, scale, chance := g.seats, g.scale, g.chance(1)
	var inners, outers int32
	for i, u := range r.members {
		n := &g.nodes[u]
		r.ends[i] = reviewEnds{inners, outers}
		var (
			inside, toLeaves float64
			leaves           int32
		)
		for _, a := range n.arcs {
			units, other := float64(float64(a.weight)*scale), seats[a.to]
			if units < 1 {
				units = 1
			}
			inner[inners], outer[outers] = arc{other.position, float32(units)}, arc{other.label, float32(units)}
			same := oneIf(other.label == label)
			leaf := same & oneIf(other.position >= count)
			inners, outers, leaves = inners+same-leaf, outers+1-same, leaves+leaf
			inside, toLeaves = inside+float64(units*float64(same)), toLeaves+float64(units*float64(leaf))
		}
		degree := float64(n.degree)
		r.degrees[i], r.sizes[i] = degree+toLeaves, 1+leaves
		// No rival can score more than all the weight outside.
		if lead := 2*inside - degree - float64(chance*degree*float64(c.volume-n.degree)); lead > 0 {
			n.setSlack(lead)
		} else {
			g.activate(u)
		}
	}
	r.inner, r.outer, r.ends[count] = inner, outer, reviewEnds{inners, outers}
}

// warmUp propagates labels from singletons, in random order, inside the community alone.
func (g *graph) warmUp() {
	r, scores := &g.review, &g.scores
	n := len(r.members)
	r.pieceOf, r.waiting = sized(r.pieceOf, n), sized(r.waiting, n)
	r.volumes = append(r.volumes[:0], r.degrees...)
	pieceOf, volumes, waiting, queue := r.pieceOf, r.volumes, r.waiting, sized(g.queue, n)
	for i := range int32(n) {
		pieceOf[i], waiting[i], queue[i] = i, true, i
	}
	g.random.shuffle(queue)
	scores.reserve(n + len(g.communities))
	for next := 0; next < len(queue); next++ {
		i := queue[next]
		waiting[i] = false
		arcs, own, degree := r.innerOf(i), pieceOf[i], r.degrees[i]
		for _, a := range arcs {
			scores.add(pieceOf[a.to], float64(a.weight))
		}
		chance, margin := g.chance(degree), float64(degree*tolerance)
		best, top := own, scores.sums[own]-float64(chance*(volumes[own]-degree))
		for _, p := range scores.keys() {
			if score := scores.sums[p] - float64(chance*volumes[p]); score > top+margin && p != own {
				best, top = p, score
			}
		}
		scores.reset()
		if best == own {
			continue
		}
		pieceOf[i] = best
		volumes[own] -= degree
		if volumes[best] += degree; g.oneSweep {
			continue
		}
		for _, a := range arcs {
			if !waiting[a.to] && pieceOf[a.to] != best {
				waiting[a.to] = true
				queue = append(queue, a.to)
			}
		}
	}
	g.queue = queue
}

// outerTies are those of all live pieces to other communities.
func (g *graph) outerTies() []tie {
	r := &g.review
	if len(r.live) == 1 {
		return r.tiesOf(r.live[0])
	}
	for _, p := range r.live {
		for _, t := range r.tiesOf(p) {
			if _, outside := r.labelOf(t.key); outside {
				g.scores.add(t.key, t.weight)
			}
		}
	}
	var all piece
	r.keepTies(&all, &g.scores)
	return r.ties[all.tieStart:]
}

// mergeWithNeighbour joins the reviewed community with the neighbour that gains most, if any does.
// A piece that has just broken off is held to its neighbours as it would be to its own community.
func (g *graph) mergeWithNeighbour() {
	r := &g.review
	whole := g.communities[r.label].module()
	treeLike := treeLikeness(whole, int32(len(g.communities[r.label].members)), r.edge)
	best := offer{gain: float64(whole.volume * tolerance)}
	for _, t := range g.outerTies() {
		label, _ := r.labelOf(t.key)
		o := offer{tie: tie{label, t.weight}}
		if r.broken {
			o.hold = g.hold(o.weight, r.edge, treeLike)
		}
		if o.weight+o.hold > best.gain {
			o.other = g.communities[label].module()
			if o.gain = g.surplus(whole, o.other, o.weight+o.hold); o.gain > best.gain {
				best = o
			}
		}
	}
	// Modularity gains little by making a clique whole, so the map equation's word is enough for both methods.
	pays := !g.mapped && best.gain > mergePrice*min(whole.volume, best.other.volume)
	if best.weight == 0 || !pays && !shortensCode(whole, best, float64(g.cut)) {
		return
	}
	small, large := r.label, best.key
	if len(g.communities[small].members) > len(g.communities[large].members) {
		small, large = large, small
	}
	volume := g.communities[small].volume
	g.group = append(g.group[:0], g.communities[small].members...)
	g.moveGroup(g.group, large)
	g.harm(large, volume)
}
