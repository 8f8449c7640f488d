package api

import (
	"iter"
	"math"
	"slices"
	"strconv"
)

// first returns the n least items in order, and whether there were more. It holds 2n at most.
func first[T any](items iter.Seq[T], n int, compare func(a, b T) int) (least []T, more bool) {
	for item := range items {
		if more && compare(item, least[n-1]) >= 0 {
			continue
		}
		if least = append(least, item); len(least) == 2*n {
			slices.SortFunc(least, compare)
			least, more = least[:n], true
		}
	}
	slices.SortFunc(least, compare)
	return least[:min(n, len(least))], more || len(least) > n
}

func where[T any](items iter.Seq[T], keep func(T) bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		for item := range items {
			if keep(item) && !yield(item) {
				return
			}
		}
	}
}

// each never returns nil, which JSON would write as null.
func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// figure is written with the seven digits that the engine has of a weight.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	if whole := math.Round(float64(f)); math.Abs(whole) >= 1e6 && math.Abs(whole) < 1e15 {
		return strconv.AppendFloat(nil, whole, 'f', 0, 64), nil
	}
	return strconv.AppendFloat(nil, float64(f), 'g', 7, 64), nil
}

// communityID is null for no community.
type communityID int64

func (id communityID) MarshalJSON() ([]byte, error) {
	if id == 0 {
		return []byte("null"), nil
	}
	return strconv.AppendInt(nil, int64(id), 10), nil
}
