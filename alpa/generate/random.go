package generate

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// The arithmetic of this package keeps to operations that IEEE 754 rounds one
// way. math.Pow and math.Log differ between processors, and so does a product
// fused with a sum, which the float64 conversions round products rule out.

// powerLaw is a distribution on consecutive integers.
type powerLaw struct {
	lowest     int
	cumulative []float64
}

// powerLawBetween has P(k) proportional to k^-exponent from lowest to highest.
func powerLawBetween(lowest, highest int, exponent float64) powerLaw {
	return truncatedPowerLaw(lowest, highest, exponent, 1/power(lowest, exponent))
}

// powerLawWithMean finds the lower end that gives the mean. That end takes only
// a part of its weight, so that the mean is exact. It fails if 1 is not low enough.
func powerLawWithMean(mean float64, highest int, exponent float64) (powerLaw, bool) {
	var total, excess float64 // over the values above k: the sums of P and of P·(value - mean)
	for k := highest; k >= 1; k-- {
		weight := 1 / power(k, exponent)
		next := excess + float64(weight*(float64(k)-mean))
		if next <= 0 {
			if total > 0 {
				weight = excess / (mean - float64(k))
			}
			return truncatedPowerLaw(k, highest, exponent, weight), true
		}
		total, excess = total+weight, next
	}
	return powerLaw{}, false
}

func truncatedPowerLaw(lowest, highest int, exponent, lowestWeight float64) powerLaw {
	cumulative := []float64{lowestWeight}
	for k := lowest + 1; k <= highest; k++ {
		cumulative = append(cumulative, cumulative[len(cumulative)-1]+1/power(k, exponent))
	}
	return powerLaw{lowest, cumulative}
}

// quantile takes a share from 0 to 1.
func (p powerLaw) quantile(share float64) int {
	i, _ := slices.BinarySearch(p.cumulative, share*p.cumulative[len(p.cumulative)-1])
	return p.lowest + i
}

// power is k^exponent, with a square root for each binary place of the exponent.
func power(k int, exponent float64) float64 {
	result, root := 1.0, float64(k)
	for ; exponent >= 1; exponent-- {
		result *= root
	}
	for exponent > 0 && root > 1 {
		root = math.Sqrt(root)
		if exponent += exponent; exponent >= 1 {
			result *= root
			exponent--
		}
	}
	return result
}

// uniform is in [0, 1). The conversion keeps the scaling inside Float64 from being fused.
func uniform(random *rand.Rand) float64 { return float64(random.Float64()) }

// roundAtRandom rounds up or down so that the expectation is x.
func roundAtRandom(random *rand.Rand, x float64) int { return int(float64(x) + uniform(random)) }

func shuffle[T any](random *rand.Rand, s []T) {
	for i := len(s) - 1; i > 0; i-- {
		j := random.IntN(i + 1)
		s[i], s[j] = s[j], s[i]
	}
}

// sequence lists the integers from first up to, but without, end.
func sequence(first, end int) []int32 {
	s := make([]int32, end-first)
	for i := range s {
		s[i] = int32(first + i)
	}
	return s
}

// coin succeeds with a fixed probability p. It holds (1-p)^(2^i), to skip a run
// of failures in one draw (Batagelj and Brandes 2005) without a logarithm.
type coin []float64

func newCoin(p float64) coin {
	var c coin
	for q := 1 - p; q > 0x1p-53 && len(c) < 31; q *= q {
		c = append(c, q)
	}
	return c
}

// successes tosses the coin for each integer from first up to, but without, end.
func (c coin) successes(random *rand.Rand, first, end int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for at := int64(first); ; at++ {
			draw, allFail := uniform(random), 1.0
			for i, q := range slices.Backward(c) {
				if allFail*q > draw {
					allFail *= q
					at += 1 << i
				}
			}
			if at >= int64(end) || !yield(int32(at)) {
				return
			}
		}
	}
}
