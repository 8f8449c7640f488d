package alpa

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"
)

var (
	allMethods = []Method{Map, Modularity, Paper}
	epoch      = time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)
)

// chaos is a seeded stream with loose groups that drift, and every kind of event.
type chaos struct {
	*rand.Rand
	options             Options
	nodes, group, burst int
	graphs              []string
	wild, ids           bool
	now                 time.Time
	added               []Event
}

func newChaos(seed uint64, method Method) *chaos {
	r := rand.New(rand.NewPCG(seed, 1))
	c := &chaos{
		Rand: r, now: epoch, nodes: 8 + r.IntN(90), group: 3 + r.IntN(12), burst: 1 + r.IntN(3)*r.IntN(20),
		graphs: []string{"", "other"}[:1+r.IntN(4)/3], wild: r.IntN(4) == 0, ids: r.IntN(3) == 0,
	}
	c.options = Options{Method: method, MinSize: 1 + r.IntN(6), Seed: seed, SumRepeats: r.IntN(3) == 0, Resolution: []float64{1, 1, 0.3, 3}[r.IntN(4)]}
	if r.IntN(3) == 0 {
		c.options.TTL = time.Duration(20+r.IntN(300)) * time.Second
	}
	if r.IntN(4) == 0 {
		c.options.Window = time.Duration(2+r.IntN(30)) * time.Second
	}
	return c
}

func (c *chaos) event() Event {
	c.now = c.now.Add(time.Duration(c.IntN(2000)) * time.Millisecond)
	u := c.IntN(c.nodes)
	v := u/c.group*c.group + c.IntN(c.group)
	if c.IntN(6) == 0 {
		v = c.IntN(c.nodes)
	}
	e := Event{Graph: c.graphs[c.IntN(len(c.graphs))], Source: strconv.Itoa(u), Target: strconv.Itoa(v), Weight: 1}
	switch roll := c.IntN(100); {
	case roll < 30 && len(c.added) > 0:
		i := c.IntN(len(c.added))
		e, c.added[i] = c.added[i], c.added[len(c.added)-1]
		e.Op, c.added = RemoveEdge, c.added[:len(c.added)-1]
	case roll < 35:
		e.Op = RemoveNode
	case roll < 38:
		e.Op = AddNode
	case roll < 39:
		e.Op = Tick
	default:
		if c.wild {
			e.Weight = math.Pow(10, float64(c.IntN(16)-8)) * float64(c.IntN(8))
		}
		if c.ids && c.IntN(2) == 0 {
			e.ID = "e" + strconv.Itoa(c.IntN(200))
		}
		c.added = append(c.added, e)
	}
	e.Time = c.now.Add(-time.Duration(c.IntN(10)/9*c.IntN(60)) * time.Second)
	return e
}

func (c *chaos) record() (events []Event, staged bool) {
	for range 1 + c.IntN(c.burst) {
		events = append(events, c.event())
	}
	return events, c.IntN(10) == 0
}

func forEachChaos(t *testing.T, seeds uint64, run func(c *chaos, e *Engine) error) {
	for _, method := range allMethods {
		for seed := range seeds {
			c := newChaos(seed, method)
			if err := run(c, mustNew(t, c.options)); err != nil {
				t.Fatalf("seed %d, %+v: %v", seed, c.options, err)
			}
		}
	}
}

func mustNew(t testing.TB, o Options) *Engine {
	t.Helper()
	e, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEngineAgreesWithTwin(t *testing.T) {
	seen := map[ChangeType]int{}
	forEachChaos(t, 40, func(c *chaos, e *Engine) error {
		twins := map[string]*twin{"": newTwin(e.Options()), "other": newTwin(e.Options())}
		for record := range 1500 / (1 + c.burst/2) {
			events, staged := c.record()
			steps, err := e.take(events, staged)
			if record%50 == 49 {
				err = errors.Join(err, followAll(twins, steps, seen))
				steps = e.Flush()
			}
			for _, event := range byGraph(events) {
				twins[event[0].Graph].apply(event)
			}
			if err = errors.Join(err, followAll(twins, steps, seen), compareAll(twins, e)); err != nil {
				return fmt.Errorf("record %d: %w", record, err)
			}
		}
		return nil
	})
	for _, kind := range []ChangeType{Birth, Death, Split, Merge, Grow, Shrink} {
		if seen[kind] < 100 {
			t.Errorf("the streams caused only %d of %s, too few to test it", seen[kind], kind)
		}
	}
}

func byGraph(events []Event) map[string][]Event {
	groups := map[string][]Event{}
	for _, e := range events {
		groups[e.Graph] = append(groups[e.Graph], e)
	}
	return groups
}

func followAll(twins map[string]*twin, steps []Step, seen map[ChangeType]int) error {
	for _, s := range steps {
		for _, c := range s.Changes {
			seen[c.Type]++
		}
		if err := twins[s.Graph].follow(s); err != nil {
			return err
		}
	}
	return nil
}

func compareAll(twins map[string]*twin, e *Engine) error {
	want := Stats{Graphs: len(e.graphs), Absent: e.stats.Absent, Late: e.stats.Late}
	var errs []error
	for _, g := range e.graphs {
		m := twins[g.name]
		errs = append(errs, m.compareGraph(g), checkTotals(g))
		if !g.open {
			errs = append(errs, m.compareCommunities(g))
		}
		if !g.open && !g.paper {
			errs = append(errs, checkConnected(g))
		}
		if !maps.Equal(maps.Collect(e.Memberships(g.name)), m.community) {
			errs = append(errs, errors.New("Memberships differs from what was published"))
		}
		want.Nodes, want.Communities = want.Nodes+len(m.nodes), want.Communities+len(m.alive)
		for _, n := range g.nodes {
			want.Edges += len(n.arcs)
		}
	}
	if want.Edges /= 2; e.Stats() != want {
		errs = append(errs, fmt.Errorf("stats %+v, want %+v", e.Stats(), want))
	}
	return errors.Join(errs...)
}

func TestSavingAndLoadingChangesNoLaterByte(t *testing.T) {
	forEachChaos(t, 30, func(c *chaos, steady *Engine) error {
		reloaded, every := mustNew(t, c.options), 1+c.IntN(2)*c.IntN(40)
		for record := range 1000 / (1 + c.burst/2) {
			events, staged := c.record()
			want, _ := steady.take(events, staged)
			got, _ := reloaded.take(events, staged)
			if fmt.Sprint(got) != fmt.Sprint(want) {
				return fmt.Errorf("record %d: got %v, want %v", record, got, want)
			}
			if record%every == 0 {
				var err error
				if reloaded, err = Load(saved(reloaded)); err != nil {
					return err
				}
			}
		}
		if !bytes.Equal(saved(steady), saved(reloaded)) || steady.Stats() != reloaded.Stats() {
			return errors.New("the final states differ")
		}
		return nil
	})
}

func saved(e *Engine) []byte {
	data, _ := e.MarshalBinary()
	return data
}

func TestStagingChangesNoResult(t *testing.T) {
	forEachChaos(t, 10, func(c *chaos, _ *Engine) error {
		c.graphs, c.options.TTL, c.options.Window = c.graphs[:1], 0, 0
		whole, staged := mustNew(t, c.options), mustNew(t, c.options)
		for range 50 {
			events, _ := c.record()
			want, _ := whole.Apply(events...)
			for _, e := range events {
				if steps, _ := staged.Stage(e); len(steps) > 0 {
					return errors.New("a staged record ended a step")
				}
			}
			if got, _ := staged.Apply(); fmt.Sprint(got) != fmt.Sprint(want) {
				return fmt.Errorf("got %v, want %v", got, want)
			}
		}
		return nil
	})
}

func TestGraphsAreIndependent(t *testing.T) {
	forEachChaos(t, 10, func(c *chaos, both *Engine) error {
		c.graphs = []string{"", "other"}
		alone := mustNew(t, c.options)
		for range 800 {
			e := c.event()
			got, _ := both.Apply(e)
			if e.Graph != "" {
				continue
			}
			if want, _ := alone.Apply(e); fmt.Sprint(got) != fmt.Sprint(want) {
				return fmt.Errorf("got %v, want %v", got, want)
			}
		}
		return nil
	})
}

func TestHubIndexFindsEveryArc(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	e, m := mustNew(t, Options{}), newTwin(Options{})
	for i := range 12000 {
		// The hubs swell and drain in turn, through every size at which an index is built or dropped.
		event := Event{Source: "hub" + strconv.Itoa(r.IntN(3)), Target: strconv.Itoa(r.IntN(300)), Weight: float64(1 + r.IntN(3))}
		if r.IntN(10) == 0 {
			event.Target = "hub" + strconv.Itoa(r.IntN(3))
		}
		if (i/3000%2 == 1) == (r.IntN(20) > 0) {
			event.Op = RemoveEdge
		}
		if _, err := e.Apply(event); err != nil {
			t.Fatal(err)
		}
		if m.apply([]Event{event}); i%100 == 0 {
			if err := errors.Join(m.compareGraph(e.graphs[0]), checkConnected(e.graphs[0])); err != nil {
				t.Fatalf("event %d: %v", i, err)
			}
		}
	}
	if len(e.graphs[0].indexes.tables) < 2 {
		t.Error("no index was built")
	}
}
