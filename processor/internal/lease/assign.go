package lease

import (
	"cmp"
	"maps"
	"slices"
)

// Standing is how ready a worker is to own a shard. Without one it holds nothing of the shard.
type Standing int

// The numbers are sent to other workers.
const (
	Cold   Standing = 1 // it is restoring
	Warm   Standing = 2 // it has caught up with the journal
	Owning Standing = 3
)

// Report is what a worker tells the group's leader.
type Report struct {
	Shards    int32              `json:"shards"`
	Standings map[int32]Standing `json:"standings"`
	Joins     int                `json:"joins"` // Kafka rebalances only for a report that differs from the last
}

// Roles is what the leader tells a worker.
type Roles struct {
	Own    []int32 `json:"own"`
	Follow []int32 `json:"follow"`
	Learn  []int32 `json:"learn"` // those of Follow that it gets once it reports them warm
}

// planner divides shards among workers, which it knows by their index.
type planner struct {
	reports []Report
	roles   []Roles
	load    []int // shards that each will own once the learners are warm
	owners  []int // by shard
	holders []int // by shard
}

// assign gives each shard one owner. A shard stays where it is unless the loads differ by two or more,
// and moves only to a worker that is warm, so that no output waits for a restore.
// Each shard then gets so many standbys, and a worker that would be idle follows one too.
func assign(reports map[string]Report, standbys int) map[string]Roles {
	ids, p, shards := slices.Sorted(maps.Keys(reports)), &planner{}, int32(0)
	if len(ids) == 0 {
		return nil
	}
	for _, id := range ids {
		p.reports, shards = append(p.reports, reports[id]), max(shards, reports[id].Shards)
	}
	p.roles, p.load, p.owners, p.holders = make([]Roles, len(ids)), make([]int, len(ids)), make([]int, shards), make([]int, shards)
	p.keepOwners()
	p.balance()
	for shard, worker := range p.owners {
		p.roles[worker].Own = append(p.roles[worker].Own, int32(shard))
	}
	p.addStandbys(standbys)
	all := map[string]Roles{}
	for worker, id := range ids {
		all[id] = p.roles[worker]
	}
	return all
}

// unable is the standing of a worker whose input has no such partition, or not yet.
const unable Standing = -1

func (p *planner) standing(worker, shard int) Standing {
	if int32(shard) >= p.reports[worker].Shards {
		return unable
	}
	return p.reports[worker].Standings[int32(shard)]
}

// least returns the allowed index below n that sorts first, or -1.
func least(n int, allowed func(int) bool, compare func(a, b int) int) int {
	best := -1
	for i := range n {
		if allowed(i) && (best < 0 || compare(i, best) < 0) {
			best = i
		}
	}
	return best
}

func anyOne(int) bool { return true }

// keepOwners gives each shard to the readiest worker. Those with the least choice go first.
func (p *planner) keepOwners() {
	for wanted := Owning; wanted >= 0; wanted-- {
		for shard := range p.owners {
			worker := least(len(p.roles), anyOne, func(a, b int) int {
				return cmp.Or(cmp.Compare(p.standing(b, shard), p.standing(a, shard)), cmp.Compare(p.load[a], p.load[b]))
			})
			if p.holders[shard] == 0 && p.standing(worker, shard) >= wanted {
				p.owners[shard], p.holders[shard] = worker, 1
				p.load[worker]++
			}
		}
	}
}

func (p *planner) balance() {
	for {
		idlest := least(len(p.roles), anyOne, func(a, b int) int { return cmp.Compare(p.load[a], p.load[b]) })
		most := slices.Max(p.load)
		if most-p.load[idlest] < 2 {
			return
		}
		// Of all moves that even out the load, one that a learner has begun goes on.
		worker, shard := -1, -1
		for candidate := range p.roles {
			s := least(len(p.owners), func(s int) bool {
				from, standing := p.load[p.owners[s]], p.standing(candidate, s)
				return p.holders[s] == 1 && from-p.load[candidate] >= 2 && (standing > 0 || standing == 0 && from == most && candidate == idlest)
			}, func(a, b int) int { return cmp.Compare(p.standing(candidate, b), p.standing(candidate, a)) })
			if s >= 0 && (worker < 0 || p.standing(candidate, s) > p.standing(worker, shard)) {
				worker, shard = candidate, s
			}
		}
		if worker < 0 {
			return
		}
		p.move(shard, worker)
	}
}

func (p *planner) move(shard, worker int) {
	owner := p.owners[shard]
	p.load[owner]--
	p.load[worker]++
	if p.standing(worker, shard) >= Warm || p.standing(owner, shard) < Warm {
		p.owners[shard] = worker
		return
	}
	p.follow(worker, shard)
	p.roles[worker].Learn = append(p.roles[worker].Learn, int32(shard))
}

func (p *planner) follow(worker, shard int) {
	p.roles[worker].Follow = append(p.roles[worker].Follow, int32(shard))
	p.holders[shard]++
}

func (p *planner) addStandbys(standbys int) {
	held := func(worker int) int { return len(p.roles[worker].Own) + len(p.roles[worker].Follow) }
	for shard := range p.owners {
		for range standbys {
			worker := least(len(p.roles),
				func(w int) bool {
					return w != p.owners[shard] && p.standing(w, shard) != unable && !slices.Contains(p.roles[w].Follow, int32(shard))
				},
				func(a, b int) int {
					return cmp.Or(cmp.Compare(p.standing(b, shard), p.standing(a, shard)), cmp.Compare(held(a), held(b)))
				})
			if worker >= 0 {
				p.follow(worker, shard)
			}
		}
	}
	for worker := range p.roles {
		shard := least(len(p.owners), anyOne, func(a, b int) int {
			return cmp.Or(cmp.Compare(p.standing(worker, b), p.standing(worker, a)), cmp.Compare(p.holders[a], p.holders[b]))
		})
		if held(worker) == 0 && shard >= 0 {
			p.follow(worker, shard)
		}
	}
}
