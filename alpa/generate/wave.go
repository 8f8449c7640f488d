package generate

// wave is a triangle that rises from 0 to 1 in half a period and falls back.
// Its clock counts in integers, so that it repeats exactly.
type wave struct {
	start       int64 // the clock at time 0
	perSnapshot int64
	half        int64 // of a period; even, so that a quarter is whole too
}

// newWave starts phase/phases of a period in.
func newWave(period, phase, phases int) wave {
	return wave{start: 4 * int64(period) * int64(phase), perSnapshot: 4 * int64(phases), half: 2 * int64(period) * int64(phases)}
}

func (w wave) height(time int64) float64 {
	clock := (w.start + time*w.perSnapshot) % (2 * w.half)
	return float64(min(clock, 2*w.half-clock)) / float64(w.half)
}

// slope returns the first and last times, from 1, that lie on the same rise or
// fall as this one. A turning point belongs to the slope that it ends.
func (w wave) slope(time int64) (first, last int64) {
	foot := (w.start + time*w.perSnapshot - 1) / w.half * w.half
	return max(0, foot-w.start)/w.perSnapshot + 1, (foot + w.half - w.start) / w.perSnapshot
}
