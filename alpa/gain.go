package alpa

import "math"

// Products are wrapped in float64() before they are added to anything. That
// forbids fused multiply-add, which rounds differently on some processors.

// hysteresis is the share by which the ties inside a community are overrated
// when it might split, so that a borderline pair does not flap.
const hysteresis = 0.25

// module is a group of nodes as the two objectives see it, in units.
type module struct{ volume, cut float64 }

func (c *community) module() module { return module{float64(c.volume), float64(c.cut)} }

// joined is the union of two modules with that weight between them.
func (m module) joined(other module, between float64) module {
	return module{m.volume + other.volume, m.cut + other.cut - 2*between}
}

// padded is the module with further weight to the outside.
func (m module) padded(weight float64) module { return module{m.volume + weight, m.cut + weight} }

// code is the module's part of the two-level map equation (Rosvall and Bergstrom, 2008), times 2m:
//
//	2m·L = plogp(Σ cut) + Σ [plogp(volume + cut) − 2·plogp(cut)] − Σ plogp(degree)
func (m module) code() float64 { return plogp(m.volume+m.cut) - 2*plogp(m.cut) }

// surplus is the weight between two modules beyond chance: m times the modularity gained by joining them.
func (g *graph) surplus(a, b module, between float64) float64 {
	return between - float64(g.chance(a.volume)*b.volume)
}

// shortensCode says whether joining two modules lowers the map equation, when all cuts sum to allCuts.
func shortensCode(a, b module, between, allCuts float64) bool {
	return plogp(allCuts-2*between)+a.joined(b, between).code() < plogp(allCuts)+a.code()+b.code()
}

// plogp is x·ln x, and 0 at 0.
func plogp(x float64) float64 {
	if x < 1 {
		return 0 // less than a unit is rounding
	}
	return float64(x * logarithm(x))
}

// logarithm is math.Log for x ≥ 1, with the same bits on every processor.
// It sums the series of 2·atanh((m−1)/(m+1)) for x = m·2^e with m near 1.
func logarithm(x float64) float64 {
	m, e := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, e = 2*m, e-1
	}
	z := (m - 1) / (m + 1)
	square, sum := float64(z*z), 0.0
	for _, c := range [...]float64{1. / 19, 1. / 17, 1. / 15, 1. / 13, 1. / 11, 1. / 9, 1. / 7, 1. / 5, 1. / 3, 1} {
		sum = float64(sum*square) + c
	}
	return float64(2*z*sum) + float64(float64(e)*math.Ln2)
}
