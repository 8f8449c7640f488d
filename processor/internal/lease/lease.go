// Package lease decides which worker owns which shard, through a consumer group.
//
// It only elects. A worker that wrongly believes it owns a shard does no harm,
// because the shard's transactional id lets one writer commit at a time.
package lease

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"

	"example.com/alpa/processor/internal/broker"
)

const (
	// Members learn of a rebalance from their heartbeats, so this bounds a handover.
	longestPulse  = 250 * time.Millisecond
	leavePatience = 2 * time.Second
)

// Holder is the worker that a lease is for.
type Holder interface {
	Report() Report
	Take(Roles)
	// Partitions names the input of some shards by topic, for Kafka's tools to show.
	Partitions(shards []int32) map[string][]int32
}

// Lease is a worker's place in its group.
type Lease struct {
	member   *broker.Member
	holder   Holder
	standbys int
	roles    Roles
	joins    int

	mutex     sync.Mutex
	confirmed time.Time     // when the last heartbeat that found the roles valid was sent
	renewed   chan struct{} // closed when that changes
}

// New returns a lease that Keep brings to life. If it leads the group, each shard gets so many standbys.
func New(member *broker.Member, holder Holder, standbys int) *Lease {
	return &Lease{member: member, holder: holder, standbys: standbys, renewed: make(chan struct{})}
}

// Keep tells the holder its roles until the context ends, and then leaves the group.
func (l *Lease) Keep(ctx context.Context) error {
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leavePatience)
		defer cancel()
		_ = l.member.Leave(ctx) // else the lease times out
	}()
	for {
		switch err := l.serveTerm(ctx); {
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, broker.ErrEvicted):
			if len(l.roles.Own) > 0 {
				l.roles = Roles{Follow: slices.Concat(l.roles.Own, l.roles.Follow)}
				l.holder.Take(l.roles)
			}
		case !errors.Is(err, broker.ErrRebalancing):
			return err
		}
	}
}

// serveTerm joins, and stays until there is a reason to join again.
func (l *Lease) serveTerm(ctx context.Context) error {
	report := l.holder.Report()
	l.joins++
	report.Joins = l.joins
	data, _ := json.Marshal(report)
	share, err := l.member.Join(ctx, data, l.divide)
	if err != nil {
		return err
	}
	// A restarted worker is handed its old roles without a rebalance, though a standby may be readier.
	var roles Roles
	if json.Unmarshal(share, &roles) != nil || l.joins == 1 {
		return broker.ErrRebalancing
	}
	l.roles = roles
	l.holder.Take(roles)
	for pulse := time.Tick(min(l.member.Timeout/10, longestPulse)); ; {
		sent := time.Now()
		if err = l.member.Heartbeat(ctx); err == nil || errors.Is(err, broker.ErrRebalancing) {
			l.confirm(sent)
		}
		if err != nil {
			return err
		}
		select {
		case <-pulse:
		case <-ctx.Done():
			return nil
		}
		now := l.holder.Report()
		if now.Shards != report.Shards || slices.ContainsFunc(roles.Learn, func(shard int32) bool { return now.Standings[shard] >= Warm }) {
			return broker.ErrRebalancing
		}
	}
}

func (l *Lease) divide(members map[string][]byte) map[string]broker.Share {
	reports := map[string]Report{}
	for id, data := range members {
		var report Report
		if json.Unmarshal(data, &report) == nil {
			reports[id] = report
		}
	}
	shares := map[string]broker.Share{}
	for id, roles := range assign(reports, l.standbys) {
		data, _ := json.Marshal(roles)
		shares[id] = broker.Share{Partitions: l.holder.Partitions(roles.Own), Data: data}
	}
	return shares
}

func (l *Lease) confirm(sent time.Time) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	close(l.renewed)
	l.confirmed, l.renewed = sent, make(chan struct{})
}

// AwaitConfirmed returns once the holder's roles are known to have been valid after a time.
// Without it, a worker that wakes from a freeze would fence its successor.
func (l *Lease) AwaitConfirmed(ctx context.Context, since time.Time) error {
	for {
		l.mutex.Lock()
		confirmed, renewed := l.confirmed, l.renewed
		l.mutex.Unlock()
		if confirmed.After(since) {
			return ctx.Err()
		}
		select {
		case <-renewed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
