package score_test

import (
	"math/rand/v2"
	"testing"

	"example.com/alpa/alpa/score"
)

const groups = 6

// mostKept tries every renaming of the rows from this one on.
func mostKept(table *[groups][groups]int, row int, taken uint) (best int) {
	if row == groups {
		return 0
	}
	for column, nodes := range table[row] {
		if taken&(1<<column) == 0 {
			best = max(best, nodes+mostKept(table, row+1, taken|1<<column))
		}
	}
	return best
}

func TestMovedFindsTheBestRenaming(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		var table [groups][groups]int
		var before, after []int64
		for range 1 + random.IntN(25) {
			row, column := random.Int64N(groups), random.Int64N(groups)
			for range 1 + random.IntN(6) {
				table[row][column]++
				before, after = append(before, row+1), append(after, column+1)
			}
		}
		want := 1 - float64(mostKept(&table, 0, 0))/float64(len(before))
		near(t, "moved", score.Moved(partitionOf(before...), partitionOf(after...)), want)
	}
}

func BenchmarkMoved(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	before := partitionBy(200_000, func(i int64) int64 { return i / 20 })
	for name, share := range map[string]float64{"alike": 0.2, "unrelated": 1} {
		after := partitionBy(200_000, func(i int64) int64 {
			if random.Float64() < share {
				return random.Int64N(10_000)
			}
			return i / 20
		})
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				score.Moved(before, after)
			}
		})
	}
}
