package lease

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// rebalance assigns once, checks what must always hold, and reports the moves between living workers.
// Workers then hold what they were told; those that were restoring may have finished.
func rebalance(t *testing.T, r *rand.Rand, reports map[string]Report, shards int32, standbys int) (moves int, settled bool) {
	t.Helper()
	owners, copies, loads := map[int32]string{}, map[int32]int{}, []int{}
	before, settled := maps.Clone(reports), true
	for id, roles := range assign(reports, standbys) {
		next := Report{Shards: shards, Standings: map[int32]Standing{}}
		for i, shard := range slices.Concat(roles.Own, roles.Follow) {
			if next.Standings[shard] != 0 {
				t.Fatalf("%s has shard %d twice", id, shard)
			}
			copies[shard]++
			next.Standings[shard] = Warm
			if i < len(roles.Own) {
				if owners[shard] != "" {
					t.Fatalf("shard %d has two owners", shard)
				}
				owners[shard], next.Standings[shard] = id, Owning
			}
			if before[id].Standings[shard] < Warm && r.IntN(2) == 0 {
				next.Standings[shard], settled = Cold, false
			}
		}
		if len(next.Standings) == 0 {
			t.Fatalf("%s is idle", id)
		}
		reports[id], loads, settled = next, append(loads, len(roles.Own)), settled && len(roles.Learn) == 0
	}
	for shard := range shards {
		if owners[shard] == "" || copies[shard] < min(1+standbys, len(reports)) {
			t.Fatalf("shard %d has owner %q and %d copies", shard, owners[shard], copies[shard])
		}
		for id, report := range before {
			if report.Standings[shard] == Owning && before[owners[shard]].Standings[shard] < Warm {
				t.Fatalf("shard %d went from %s to %s, which is not warm", shard, id, owners[shard])
			}
			if report.Standings[shard] == Owning && id != owners[shard] {
				moves++
			}
		}
	}
	if settled && slices.Max(loads)-slices.Min(loads) > 1 {
		t.Fatalf("settled with the loads %v", loads)
	}
	return moves, settled
}

func TestShardsSettleEvenlyAndMoveOnlyToWarmWorkers(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		reports, shards, standbys := map[string]Report{}, 1+r.Int32N(20), r.IntN(3)
		for change := range 15 {
			if ids := slices.Sorted(maps.Keys(reports)); len(ids) > 1 && r.IntN(3) == 0 {
				delete(reports, ids[r.IntN(len(ids))])
			} else {
				reports[fmt.Sprint(r.IntN(100), "-", change)] = Report{Shards: shards}
			}
			for rounds, settled := 0, false; !settled; rounds++ {
				if _, settled = rebalance(t, r, reports, shards, standbys); rounds > 60 {
					t.Fatalf("seed %d never settles", seed)
				}
			}
			if moves, _ := rebalance(t, r, reports, shards, standbys); moves > 0 {
				t.Fatalf("seed %d: %d shards of a settled group moved", seed, moves)
			}
		}
	}
}

func TestTheWarmStandbyTakesOver(t *testing.T) {
	roles := assign(map[string]Report{
		"a": {Shards: 1}, "b": {Shards: 1, Standings: map[int32]Standing{0: Cold}}, "c": {Shards: 1, Standings: map[int32]Standing{0: Warm}},
	}, 0)
	if got := fmt.Sprint(roles); got != "map[a:{[] [0] []} b:{[] [0] []} c:{[0] [] []}]" {
		t.Errorf("got %s", got)
	}
}

func TestNoWorkerGetsAShardThatItsInputLacks(t *testing.T) {
	roles := assign(map[string]Report{"narrow": {Shards: 1}, "wide": {Shards: 6}}, 1)
	if got := fmt.Sprint(roles); got != "map[narrow:{[0] [] []} wide:{[1 2 3 4 5] [0] []}]" {
		t.Errorf("got %s", got)
	}
}
