package score_test

import (
	"maps"
	"testing"

	"example.com/alpa/alpa/score"
)

func TestMatchPrefersTheBestPairsToTheBestPair(t *testing.T) {
	a, b := partitionOf(1, 1, 1, 1, 1, 2, 2, 3, 0), partitionOf(7, 7, 7, 8, 8, 7, 7, 0, 9)
	if got := score.Match(a, b); !maps.Equal(got, map[int64]int64{1: 8, 2: 7}) {
		t.Errorf("got %v", got)
	}
}

func TestMatchBreaksTiesTheSameWayEveryTime(t *testing.T) {
	a, b := partitionOf(1, 1, 2, 2, 3, 3), partitionOf(4, 5, 5, 6, 6, 4)
	first := score.Match(a, b)
	for range 50 {
		if got := score.Match(a, b); len(got) != 3 || !maps.Equal(got, first) {
			t.Fatalf("got %v after %v", got, first)
		}
	}
}
