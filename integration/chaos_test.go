package integration

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

const (
	chaosLease = 3 * time.Second
	// Above the minute after which Kafka aborts a transaction.
	longFreeze = 75 * time.Second
)

// fleet is the workers of one application.
type fleet struct {
	*app
	flags   []string
	workers []*member
	events  map[string]int // lines that the workers have logged, by what they tell
}

type member struct {
	*process
	home   *app
	frozen bool
}

func (m *member) owns() bool { return !m.frozen && m.metric(ownedShards) > 0 }

// chaos harms workers and brokers. Harm to workers goes on while a broker is down.
type chaos struct {
	*rand.Rand
	t        *testing.T
	replicas []*replica
	fleets   []*fleet
	mending  map[time.Time]func()
	harmed   bool     // a broker is
	trail    []string // the faults so far
}

// TestFaultsOnThreeBrokersChangeNoByte is make test-faults. The waits in it are the faults' own durations.
func TestFaultsOnThreeBrokersChangeNoByte(t *testing.T) {
	faults, _ := strconv.Atoi(os.Getenv("FAULTS"))
	if faults == 0 {
		t.Skip("make test-faults runs it")
	}
	seed, _ := strconv.ParseUint(os.Getenv("SEED"), 10, 64)
	c := &chaos{Rand: rand.New(rand.NewPCG(seed, 3)), t: t, mending: map[time.Time]func(){}}
	var addresses string
	c.replicas, addresses = startReplicas(t, os.Getenv("REPLICA_LIBS"))
	single := &fleet{app: newAppOn(t, addresses), flags: []string{"--repeats", "sum", "--ttl", "20s"}}
	sharded := &fleet{app: newAppOn(t, addresses), flags: byPartition}
	c.fleets = []*fleet{single, sharded}
	defer c.describeFailure()
	await(t, "three brokers", func() bool { return inSync(t, single.admin) == len(c.replicas) })
	single.createTopic(single.input, 1)
	sharded.createTopic(sharded.input, 3)
	stops := []func(){
		single.flow(func(round uint64) []*kgo.Record { return recordsOf(churn(round, 150)...) }, 100*time.Millisecond),
		sharded.flow(func(round uint64) []*kgo.Record { return tenants(round, 200, 3) }, 100*time.Millisecond),
	}
	for _, f := range c.fleets {
		f.events = map[string]int{}
		f.join()
		f.join()
	}
	c.wreak(faults)
	for _, stop := range stops {
		stop()
	}
	for _, f := range c.fleets {
		f.awaitCommitted()
		for len(f.workers) > 0 {
			f.remove(0, (*process).stop)
		}
		t.Logf("%v: %d input records in partition 0; logged %v", f.flags, f.endOf(f.input), f.events)
		f.matchesUndisturbedRun(f.flags...)
	}
}

func (c *chaos) wreak(faults int) {
	kinds, done := map[string]func(*fleet) bool{
		"kill -9 of a worker": func(f *fleet) bool { return c.restart(f, func(string) {}) },
		"wiped disk":          func(f *fleet) bool { return c.restart(f, func(dir string) { must(c.t, os.RemoveAll(dir)) }) },
		"damaged disk":        func(f *fleet) bool { return c.restart(f, c.damage) },
		"frozen worker":       func(f *fleet) bool { return c.freeze(f.workers[c.victim(f)], chaosLease+c.upTo(chaosLease)) },
		"worker joins":        func(f *fleet) bool { return len(f.workers) < 4 && f.join() },
		"worker leaves":       func(f *fleet) bool { return c.dismiss(f, (*process).stop) },
		"worker dies":         func(f *fleet) bool { return c.dismiss(f, (*process).kill) },
		"cut connections":     func(*fleet) bool { c.replicas[c.IntN(3)].wire.cut(); return true },
		"kill -9 of a broker": func(*fleet) bool { return c.harmBroker((*replica).kill, (*replica).start) },
		"frozen broker":       func(*fleet) bool { return c.harmBroker(signal(syscall.SIGSTOP), signal(syscall.SIGCONT)) },
	}, map[string]int{}
	var deck []string
	for n := 0; n < faults; c.pass(c.upTo(time.Second)) {
		if len(deck) == 0 {
			// Faults must meet workers that work.
			c.awaitProgress()
			deck = slices.Sorted(maps.Keys(kinds))
			c.Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
		}
		f := c.fleets[c.IntN(len(c.fleets))]
		if !c.harmed || c.IntN(2) == 0 {
			c.await("an owner", func() bool { return slices.ContainsFunc(f.workers, (*member).owns) })
		}
		if kinds[deck[0]](f) {
			done[deck[0]]++
			c.trail = append(c.trail, time.Now().Format(time.TimeOnly)+" "+f.id+": "+deck[0])
			if n++; n%100 == 0 {
				c.freezeAll()
				done["all workers frozen past the transaction timeout"]++
			}
		}
		deck = deck[1:]
	}
	c.awaitProgress()
	c.t.Logf("faults: %v", done)
}

func (c *chaos) upTo(d time.Duration) time.Duration { return time.Duration(c.Int64N(int64(d))) }

// pass lets time go by, ends the faults that are due, and sees that no worker has given up.
func (c *chaos) pass(d time.Duration) {
	<-time.After(d)
	for due, mend := range c.mending {
		if time.Now().After(due) {
			delete(c.mending, due)
			mend()
		}
	}
	for _, f := range c.fleets {
		for _, w := range f.workers {
			if w.hasExited() {
				c.t.Fatalf("a worker exited by itself:\n%s", w.stderr.String())
			}
		}
	}
}

func (c *chaos) await(what string, done func() bool) {
	await(c.t, what, func() bool { c.pass(100 * time.Millisecond); return done() })
}

func (c *chaos) awaitProgress() {
	c.await("the faults' end", func() bool { return len(c.mending) == 0 && inSync(c.t, c.fleets[0].admin) == len(c.replicas) })
	c.harmed = false
	for _, f := range c.fleets {
		ends, _ := f.admin.ListEndOffsets(c.t.Context(), f.input)
		c.await("progress of "+f.id, func() bool {
			committed, _ := f.admin.FetchOffsets(c.t.Context(), f.id)
			for partition, end := range ends[f.input] {
				if committed[f.input][partition].At < end.Offset {
					return false
				}
			}
			return true
		})
	}
}

// victim prefers an owner.
func (c *chaos) victim(f *fleet) int {
	for range 3 {
		if i := c.IntN(len(f.workers)); f.workers[i].owns() {
			return i
		}
	}
	return c.IntN(len(f.workers))
}

func (f *fleet) join() bool {
	f.startAt(f.elsewhere())
	return true
}

func (f *fleet) startAt(home *app) {
	flags := slices.Concat(f.flags, []string{"--lease-timeout", chaosLease.String(), "--http", lastingAddress()})
	worker := home.start(flags...)
	worker.http = flags[len(flags)-1]
	f.workers = append(f.workers, &member{process: worker, home: home})
}

func (f *fleet) remove(i int, end func(*process)) *app {
	w := f.workers[i]
	f.workers = slices.Delete(f.workers, i, i+1)
	end(w.process)
	log := w.stderr.String()
	if strings.Contains(log, "another method") {
		f.t.Fatalf("the journal gave other results than were published:\n%s", log)
	}
	for _, event := range []string{"taking over", "going back to the last commit", "from=disk", "from=kafka", "damaged", "waiting for Kafka"} {
		f.events[event] += strings.Count(log, event)
	}
	return w.home
}

func (c *chaos) restart(f *fleet, harm func(dir string)) bool {
	home := f.remove(c.victim(f), (*process).kill)
	harm(home.dir)
	f.startAt(home)
	return true
}

// dismiss spares a worker that may not get an answer in time to exit with 0, or has yet to catch signals.
func (c *chaos) dismiss(f *fleet, end func(*process)) bool {
	i := c.victim(f)
	if w := f.workers[i]; len(f.workers) < 2 || w.frozen || w.metric(ownedShards) < 0 {
		return false
	}
	f.remove(i, func(p *process) {
		if c.harmed {
			_ = p.cmd.Process.Signal(syscall.SIGTERM)
			c.await("a worker's exit", p.hasExited)
		} else {
			end(p)
		}
	})
	return true
}

// damage overwrites a stretch near the start of each of some files.
func (c *chaos) damage(dir string) {
	files, _ := filepath.Glob(filepath.Join(dir, "*", cmp.Or([]string{"*.vlog", "*.sst", "*.mem", "MANIFEST", ""}[c.IntN(5)], "*")))
	for _, name := range files {
		file, err := os.OpenFile(name, os.O_WRONLY, 0)
		must(c.t, err)
		_, err = file.WriteAt(slices.Repeat([]byte{byte(c.Uint32())}, 1+c.IntN(5000)), c.Int64N(1+c.Int64N(20_000)))
		must(c.t, cmp.Or(err, file.Close()))
	}
}

func (c *chaos) freeze(w *member, d time.Duration) bool {
	if w.frozen {
		return false
	}
	w.frozen = true
	must(c.t, w.cmd.Process.Signal(syscall.SIGSTOP))
	c.mending[time.Now().Add(d)] = func() {
		w.frozen = false
		_ = w.cmd.Process.Signal(syscall.SIGCONT) // it may have been killed since
	}
	return true
}

func (c *chaos) freezeAll() {
	c.awaitProgress()
	for _, f := range c.fleets {
		for _, w := range f.workers {
			c.freeze(w, longFreeze)
		}
	}
	c.awaitProgress()
}

func signal(s syscall.Signal) func(*replica) {
	return func(r *replica) { must(r.t, r.server.Process.Signal(s)) }
}

// harmBroker harms one at a time, which is what three replicas are good for.
func (c *chaos) harmBroker(harm, mend func(*replica)) bool {
	if c.harmed {
		c.awaitProgress()
	}
	r := c.replicas[c.IntN(len(c.replicas))]
	harm(r)
	c.harmed, c.mending[time.Now().Add(time.Second+c.upTo(10*time.Second))] = true, func() { mend(r) }
	return true
}
