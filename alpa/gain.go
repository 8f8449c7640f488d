package alpa

import "math"

// Products are wrapped in float64() before they are added to anything. That
// forbids fused multiply-add, which rounds differently on some processors.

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

// offer is a module that another might join.
type offer struct {
	tie
	other module
	hold  float64 // weight imagined between them, besides the tie's
	gain  float64 // their surplus, with the hold
}

// mayJoin says whether the map equation, if it has a say, allows an offer.
func (g *graph) mayJoin(m module, o offer, allCuts float64) bool {
	return !g.mapped || shortensCode(m, o, allCuts)
}

// shortensCode says whether the map equation falls by taking an offer, when all cuts sum to allCuts.
func shortensCode(m module, o offer, allCuts float64) bool {
	extra := o.hold - float64(codeDoubt*o.weight)
	a, b := m.padded(extra), o.other.padded(extra)
	return plogp(allCuts-2*o.weight)+a.joined(b, o.weight+extra).code() < plogp(allCuts+2*extra)+a.code()+b.code()
}

// plogp is x·ln x, and 0 at 0.
func plogp(x float64) float64 {
	if x < 1 {
		return 0 // less than a unit is rounding
	}
	return float64(x * logarithm(x))
}

// logarithm is math.Log for x ≥ 1, with the same bits on every processor.
// A table takes x to within 1/256 of 1, where six terms of the series suffice.
func logarithm(x float64) float64 {
	const mantissa, one = 1<<52 - 1, 1023 << 52
	bits := math.Float64bits(x)
	near := &logTable[bits>>45&127]
	r := float64((math.Float64frombits(bits&mantissa|one) - near.at) * near.inverse)
	square := float64(r * r)
	low, middle, high := float64(r*(1./3))-1./2, float64(r*(1./5))-1./4, float64(square*(-1./6))
	series := r + float64(square*(low+float64(square*(middle+high))))
	return float64(float64(int(bits>>52)-1023)*math.Ln2) + near.log + series
}

// logTable has the middles of 128 stretches from 1 to 2, with logarithms from the series of 2·atanh((x−1)/(x+1)).
var logTable = func() (table [128]struct{ at, inverse, log float64 }) {
	for i := range table {
		x := float64(float64(257+2*i) / 256)
		z, sum := (x-1)/(x+1), 0.0
		for power := 39.0; power >= 1; power -= 2 {
			sum = float64(sum*float64(z*z)) + 1/power
		}
		table[i].at, table[i].inverse, table[i].log = x, 1/x, 2*z*sum
	}
	return table
}()
