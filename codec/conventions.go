package codec

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// conventions settle what the input leaves open.
type conventions struct {
	dates     dateOrder
	negatives func(float64) float64 // nil to refuse them
	renaming  *renaming
}

func newConventions(o Options) (c conventions, err error) {
	switch c.dates = dateOrder(o.Dates); c.dates {
	case "", dayFirst, monthFirst:
	case "auto":
		c.dates = ""
	default:
		return c, fmt.Errorf("--dates: unknown order %s: use day-first or month-first", quote(o.Dates))
	}
	switch o.NegativeWeights {
	case "", "refuse":
	case "zero":
		c.negatives = func(float64) float64 { return 0 }
	case "absolute":
		c.negatives = math.Abs
	default:
		return c, fmt.Errorf("--negative-weights: unknown choice %s: use refuse, zero or absolute", quote(o.NegativeWeights))
	}
	c.renaming, err = newRenaming(o)
	return c, err
}

// mendWeight takes a negative weight. It leaves infinity for Event.Validate to explain.
func (c *conventions) mendWeight(weight *float64) error {
	if math.IsInf(*weight, 0) {
		return nil
	}
	if c.negatives == nil {
		return fmt.Errorf("weight %v is negative: use --negative-weights zero to link nothing, or absolute to drop the sign", *weight)
	}
	*weight = c.negatives(*weight)
	return nil
}

// dateOrder says how to read 03/04/2024. It is empty if nobody has said.
type dateOrder string

const (
	dayFirst   dateOrder = "day-first"
	monthFirst dateOrder = "month-first"
)

var errDateOrder = errors.New("may have the day or the month first: add --dates day-first or --dates month-first, or write year-month-day")

// settleDates looks for the order of day and month in the first rows. It fails
// if they leave it open, since only the later days of each month could be read.
func (order *dateOrder) settleDates(times cellsOf, note func(string)) error {
	if *order != "" {
		return nil
	}
	var doubt error
	var shown []dateOrder
	times.tally(func(cell string) bool {
		_, err := ParseTime(cell)
		if doubt == nil && errors.Is(err, errDateOrder) {
			doubt = err
		}
		_, errDay := dayFirst.parseTime(cell)
		_, errMonth := monthFirst.parseTime(cell)
		if err == nil && errMonth != nil {
			shown = append(shown, dayFirst)
		} else if err == nil && errDay != nil {
			shown = append(shown, monthFirst)
		}
		return true
	})
	if len(slices.Compact(shown)) != 1 {
		return doubt
	}
	*order = shown[0]
	note("dates are " + string(*order) + ", as the first rows show; --dates overrides it")
	return nil
}
