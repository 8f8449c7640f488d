package alpa

// The constants of the map and modularity methods, for all data. docs/method.md gives the reasons.
const (
	slackFloor   = 16 // a node's slack is at least its degree over this
	reviewRounds = 16 // reviews that cause reviews go this deep in one step

	leaveHold  = 0.1   // hysteresis: a piece's ties to its community count this share more when it might leave
	leavePrice = 0.015 // of the volume that would change community, which a piece's move must gain
	mergePrice = 0.03  // and a merge that the map equation does not favour
	codeDoubt  = 0.2   // the map equation is shown this share less of the ties between two modules, so a close call keeps them apart

	leastGain = 3e-5    // of modularity, for which a change is worth telling
	mostWorth = 2.0 / 3 // of an edge, which is always enough
	treeGain  = 1e-4    // bounds each edge of treeHold as leastGain does, so that a small graph has none
)

// guards are the constants in which the two methods differ.
type guards struct {
	mapped      bool    // joining must shorten the map equation too
	damageShift uint    // a community is reviewed when its damage reaches its volume shifted right by this
	splitHold   float64 // hysteresis: ties between pieces count this share more when they might split
	treeHold    float64 // and this many edges more, for a piece without cycles
	oneSweep    bool    // the warm-up gives each member one vote, which leaves more pieces to choose from
}

var guardsOf = map[Method]guards{
	Map:        {mapped: true, damageShift: 2, splitHold: 0.1, treeHold: 3},
	Modularity: {damageShift: 3, splitHold: 0.12, oneSweep: true},
}

// worth is the weight that a change must gain: leastGain, but at most mostWorth.
func (g *graph) worth(edge float64) float64 {
	return min(float64(mostWorth*edge), float64(leastGain/2*float64(g.volume)))
}

// treeLikeness is 1 for a group that any lost edge would break, and falls quickly as it has more edges.
func treeLikeness(m module, size int32, edge float64) float64 {
	least, has := float64(2*float64(size-1)*edge), m.volume-m.cut
	if has <= least || size == 1 {
		return 1
	}
	return float64((least / has) * (least / has))
}

// hold is the weight imagined between two parts of a community, besides the weight that is there.
// It keeps a borderline pair from flapping, and a passing gap in a sparse graph from being told as a split.
func (g *graph) hold(between, edge, treeLike float64) float64 {
	return float64(between*g.splitHold) + float64(g.treeHold*treeLike*min(edge, float64(treeGain/2*float64(g.volume)))) + g.worth(edge)
}
