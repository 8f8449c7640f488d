package alpa

import (
	"cmp"
	"slices"
)

// pieceTable holds the groups that a warm-up found, while they are joined again.
type pieceTable struct {
	pieces      []piece // by the member whose label the piece has
	nextInPiece []int32 // by member
	ties        []tie
	live        []int32 // pieces that have neither joined another nor left
	joins       int32   // so far in this review
	between     float64 // the weight among live pieces
}

type piece struct {
	module
	inside           float64 // its weight to the other live pieces, as of its last turn
	first, last      int32   // members
	size             int32
	key              int32 // its own index while live; else what it joined, as a tie's key
	tieStart, tieEnd int32
	summedAt         int32 // the number of joins when its ties were last summed
	absorbed         int32 // first of the pieces whose ties it has not yet summed with its own
	sibling          int32 // next in such a list
}

// tie is weight to a piece or, with a key from the number of members up, to a label.
type tie struct {
	key    int32
	weight float64
}

func (r *review) keyOf(label int32) int32 { return label + int32(len(r.members)) }

func (r *review) labelOf(key int32) (label int32, outside bool) {
	label = key - int32(len(r.members))
	return label, label >= 0
}

func (r *review) tiesOf(p int32) []tie { return r.ties[r.pieces[p].tieStart:r.pieces[p].tieEnd] }

// resolve follows a key to the live piece or the label that it is now part of.
func (r *review) resolve(key int32) int32 {
	end := key
	for int(end) < len(r.pieces) && r.pieces[end].key != end {
		end = r.pieces[end].key
	}
	for key != end {
		key, r.pieces[key].key = r.pieces[key].key, end
	}
	return end
}

// keepTies makes the tally a piece's ties, empties it, and returns their weight.
func (r *review) keepTies(p *piece, scores *tally[float64]) (total float64) {
	keys, sums, start := scores.keys(), scores.sums, len(r.ties)
	r.ties = slices.Grow(r.ties, len(keys))[:start+len(keys)]
	ties, members := r.ties[start:], int32(len(r.members))
	var inside float64
	for i, key := range keys {
		weight := sums[key]
		ties[i], sums[key] = tie{key, weight}, 0
		inside, total = inside+float64(weight*float64(oneIf(key < members))), total+weight
	}
	p.tieStart, p.tieEnd, p.inside, scores.count = int32(start), int32(len(r.ties)), inside, 0
	return total
}

func (g *graph) formPieces() {
	r, scores := &g.review, &g.scores
	n := len(r.members)
	r.pieces, r.nextInPiece = sized(r.pieces, n), sized(r.nextInPiece, n)
	r.ties, r.live, r.between, r.joins = r.ties[:0], r.live[:0], 0, 0
	started := r.waiting // all false after the warm-up
	for i, p := range r.pieceOf {
		if !started[p] {
			started[p] = true
			r.pieces[p] = piece{first: none, last: int32(i), key: p, absorbed: none}
			r.live = append(r.live, p)
		}
		pc := &r.pieces[p]
		r.nextInPiece[i], pc.first = pc.first, int32(i)
		pc.volume += r.degrees[i]
		pc.size += r.sizes[i]
	}
	for _, p := range r.live {
		pc := &r.pieces[p]
		for i := pc.first; i != none; i = r.nextInPiece[i] {
			if len(r.live) > 1 {
				for _, a := range r.innerOf(i) {
					if other := r.pieceOf[a.to]; other != p {
						scores.add(other, float64(a.weight))
					}
				}
			}
			for _, a := range r.outerOf(i) {
				scores.add(r.keyOf(a.to), float64(a.weight))
			}
		}
		pc.cut = r.keepTies(pc, scores)
		r.between += float64(pc.inside / 2)
	}
}

// joinPieces lets each piece, in random order, join another or a neighbouring
// community, until none gains by it. The live pieces' ties are current afterwards.
func (g *graph) joinPieces() {
	r := &g.review
	for joined := len(r.live) > 1; joined; {
		joined = false
		g.random.shuffle(r.live)
		remaining := len(r.live)
		for _, p := range r.live {
			g.refreshTies(p)
			if remaining == 1 {
				break
			}
			if t, found := g.bestTie(p); found {
				g.join(p, t)
				joined = true
				remaining--
			}
		}
		r.live = slices.DeleteFunc(r.live, func(p int32) bool { return r.pieces[p].key != p })
	}
}

// refreshTies sums the ties of a piece and of those it has absorbed, by what their ends are now part of.
func (g *graph) refreshTies(p int32) {
	r := &g.review
	pc := &r.pieces[p]
	if pc.summedAt == r.joins {
		return
	}
	pc.summedAt, pc.sibling = r.joins, pc.absorbed
	for part := p; part != none; part = r.pieces[part].sibling {
		for _, t := range r.tiesOf(part) {
			if key := r.resolve(t.key); key != p {
				g.scores.add(key, t.weight)
			}
		}
	}
	pc.absorbed = none
	r.keepTies(pc, &g.scores)
}

// bestTie picks what a piece gains most by joining. Ties within the community get
// the hysteresis, and a neighbour must also beat staying in the community as a whole.
func (g *graph) bestTie(p int32) (tie, bool) {
	r := &g.review
	pc := &r.pieces[p]
	whole := g.communities[r.label].module()
	rest := module{whole.volume - pc.volume, whole.cut - pc.cut + 2*pc.inside}
	staying := g.surplus(pc.module, rest, float64(pc.inside*(1+leaveHold))) + g.worth(r.edge) + float64(leavePrice*min(pc.volume, rest.volume))
	least, treeLike := float64(pc.volume*tolerance), treeLikeness(pc.module, pc.size, r.edge)
	within, beyond := offer{gain: least}, offer{gain: max(least, staying)}
	for _, t := range r.tiesOf(p) {
		if label, outside := r.labelOf(t.key); !outside {
			other, likeness := &r.pieces[t.key], treeLike
			if g.mapped && likeness < 1 {
				likeness = max(likeness, treeLikeness(other.module, other.size, r.edge))
			}
			hold := g.hold(t.weight, r.edge, likeness)
			if gain := g.surplus(pc.module, other.module, t.weight+hold); gain > within.gain {
				within = offer{t, other.module, hold, gain}
			}
		} else if t.weight > beyond.gain {
			other := g.communities[label].module()
			if gain := g.surplus(pc.module, other, t.weight); gain > beyond.gain {
				beyond = offer{t, other, 0, gain}
			}
		}
	}
	mayStay := within.weight > 0 && g.mayJoin(pc.module, within, float64(g.cut)+2*r.between)
	if beyond.weight > 0 && (!mayStay || beyond.gain > within.gain) && g.mayJoin(pc.module, beyond, float64(g.cut)+2*pc.inside) {
		return beyond.tie, true
	}
	return within.tie, mayStay
}

// join makes a piece part of another, or moves it to a neighbouring community for real.
func (g *graph) join(p int32, t tie) {
	r := &g.review
	pc := &r.pieces[p]
	pc.key = t.key
	r.joins++
	if label, outside := r.labelOf(t.key); outside {
		r.between -= pc.inside
		g.movePiece(p, label)
		g.harm(label, int64(pc.volume))
		return
	}
	into := &r.pieces[t.key]
	into.module = into.joined(pc.module, t.weight)
	into.size += pc.size
	r.nextInPiece[into.last], into.last = pc.first, pc.last
	pc.sibling, into.absorbed = into.absorbed, p
	r.between -= t.weight
}

func (g *graph) movePiece(p, label int32) {
	r := &g.review
	g.group = g.group[:0]
	for i := r.pieces[p].first; i != none; i = r.nextInPiece[i] {
		if g.group = append(g.group, r.members[i]); r.sizes[i] == 1 {
			continue
		}
		for _, a := range g.nodes[r.members[i]].arcs {
			if g.seats[a.to].label == r.label && len(g.nodes[a.to].arcs) == 1 {
				g.group = append(g.group, a.to)
			}
		}
	}
	g.moveGroup(g.group, label)
	r.changed = true
}

// splitPays says whether the live pieces together beat the community as it is,
// with hysteresis. Joining in pairs can get stuck short of the whole.
func (g *graph) splitPays() bool {
	r := &g.review
	whole := g.communities[r.label].module()
	var expected float64
	for _, p := range r.live {
		volume := r.pieces[p].volume
		expected += float64(g.chance(volume) * (whole.volume - volume) / 2)
	}
	if r.between*(1+g.splitHold) < expected {
		return true
	}
	if !g.mapped {
		return false
	}
	share := g.splitHold - codeDoubt
	extra := float64(r.between * share)
	apart := plogp(float64(g.cut) + 2*(r.between+extra))
	for _, p := range r.live {
		pc := &r.pieces[p]
		apart += pc.padded(float64(pc.inside * share)).code()
	}
	return apart < plogp(float64(g.cut))+module{whole.volume + 2*extra, whole.cut}.code()
}

// splitPieces gives every live piece but the largest a label of its own.
func (g *graph) splitPieces() {
	r := &g.review
	largest := slices.MaxFunc(r.live, func(a, b int32) int { return cmp.Compare(r.pieces[a].size, r.pieces[b].size) })
	for _, p := range r.live {
		if p != largest {
			g.movePiece(p, g.newLabel())
		}
	}
}
