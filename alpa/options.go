package alpa

import (
	"cmp"
	"fmt"
	"math"
	"time"
)

// Method names a way to find communities.
type Method string

// The methods. docs/method.md compares them.
const (
	Map        Method = "map"        // fine communities, judged by the map equation and modularity
	Modularity Method = "modularity" // few, large communities, steered by the resolution
	Paper      Method = "paper"      // ALPA as published
)

// Options are the settings that steer results. The zero value gives the defaults.
type Options struct {
	Method     Method        // default Map
	Resolution float64       // above 1 for smaller communities; default 1
	MinSize    int           // members at which a group is announced; default 3
	Seed       uint64        // of the generator that orders votes and breaks ties
	Window     time.Duration // if set, a step is a window of event time, counted from 1970
	TTL        time.Duration // if set, an edge expires this long after its event time
	SumRepeats bool          // adding an edge again adds to its weight instead of setting it
}

// maxDuration keeps an event's time plus a window or TTL within 64 bits of nanoseconds.
const maxDuration = 50 * 366 * 24 * time.Hour

func (o Options) withDefaults() Options {
	o.Method = cmp.Or(o.Method, Map)
	o.Resolution = cmp.Or(o.Resolution, 1)
	o.MinSize = cmp.Or(o.MinSize, 3)
	return o
}

func (o Options) validate() error {
	switch {
	case o.Method != Map && o.Method != Modularity && o.Method != Paper:
		return fmt.Errorf("unknown method %q: use map, modularity or paper", o.Method)
	case !(o.Resolution > 0) || math.IsInf(o.Resolution, 0):
		return fmt.Errorf("resolution %v is not a positive number: start from 1", o.Resolution)
	case o.MinSize < 1 || o.MinSize > math.MaxInt32:
		return fmt.Errorf("minimum size %d is out of range: use 1 or more", o.MinSize)
	case o.Window < 0 || o.Window > maxDuration:
		return fmt.Errorf("step window %v is out of range: use up to 50 years", o.Window)
	case o.TTL < 0 || o.TTL > maxDuration:
		return fmt.Errorf("TTL %v is out of range: use up to 50 years", o.TTL)
	}
	return nil
}
