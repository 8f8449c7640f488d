package alpa

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func edge(u, v any) Event {
	return Event{Source: fmt.Sprint(u), Target: fmt.Sprint(v), Weight: 1}
}

func at(e Event, minutes int) Event {
	e.Time = epoch.Add(time.Duration(minutes) * time.Minute)
	return e
}

func with(op Op, events ...Event) []Event {
	for i := range events {
		events[i].Op = op
	}
	return events
}

// links joins every node of one range with every node of another; a range with itself is a clique.
func links(from, to, otherFrom, otherTo int) (events []Event) {
	for u := from; u < to; u++ {
		for v := max(otherFrom, u+1); v < otherTo; v++ {
			events = append(events, edge(u, v))
		}
	}
	return events
}

func clique(from, to int) []Event { return links(from, to, from, to) }

func removal(from, to int) (events []Event) {
	for u := from; u < to; u++ {
		events = append(events, Event{Op: RemoveNode, Source: strconv.Itoa(u)})
	}
	return events
}

// tell applies one record and puts its life-cycle events in few words.
func tell(t *testing.T, e *Engine, events ...Event) string {
	t.Helper()
	steps, err := e.Apply(events...)
	if err != nil {
		t.Fatal(err)
	}
	var told []string
	for _, s := range steps {
		for _, c := range s.Changes {
			told = append(told, fmt.Sprint(c.Type, " ", c.Community, " ", c.From, c.Into))
		}
	}
	return strings.Join(told, "; ")
}

func groups(e *Engine) string {
	members := map[int64][]string{}
	for node, id := range e.Memberships("") {
		members[id] = append(members[id], node)
	}
	var all []string
	for list := range maps.Values(members) {
		all = append(all, fmt.Sprint(slices.Sorted(slices.Values(list))))
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

func TestTwoTrianglesWithEveryMethodAndSeed(t *testing.T) {
	for _, method := range allMethods {
		for seed := range uint64(20) {
			e := mustNew(t, Options{Method: method, Seed: seed})
			for _, ends := range [][2]int{{1, 2}, {2, 3}, {3, 1}, {1, 4}, {4, 5}, {5, 6}, {6, 4}} {
				tell(t, e, edge(ends[0], ends[1]))
			}
			if got, want := groups(e), "[1 2 3] [4 5 6]"; got != want {
				t.Errorf("%s, seed %d: got %s, want %s", method, seed, got, want)
			}
		}
	}
}

func TestSixEventsOfALife(t *testing.T) {
	for _, method := range allMethods {
		e := mustNew(t, Options{Method: method})
		for _, step := range []struct {
			events []Event
			want   string
		}{
			{clique(100, 130), "birth 1 [] [{1 30}]"},
			{clique(0, 12), "birth 2 [] [{2 12}]"},
			{clique(0, 14), ""},
			{clique(0, 20), "grow 2 [{2 12}] [{2 20}]"},
			{removal(16, 20), "shrink 2 [{2 20}] [{2 16}]"},
			{with(RemoveEdge, links(0, 7, 7, 16)...), "split 2 [{2 16}] [{2 9} {3 7}]"},
			{links(0, 7, 7, 16), "merge 2 [{2 9} {3 7}] [{2 16}]"},
			{removal(0, 16), "death 2 [{2 16}] []"},
			{clique(0, 16), "birth 4 [] [{4 16}]"},
			{append(removal(0, 16), clique(0, 16)...), ""},
		} {
			if got := tell(t, e, step.events...); got != step.want {
				t.Fatalf("%s: got %q, want %q", method, got, step.want)
			}
		}
	}
}

func TestSeveralPiecesAreOneEventAndTheOlderIDWinsATie(t *testing.T) {
	e := mustNew(t, Options{})
	for _, events := range [][]Event{clique(100, 140), clique(0, 5), clique(5, 10), clique(10, 15)} {
		tell(t, e, events...)
	}
	if got, want := tell(t, e, clique(0, 15)...), "merge 2 [{2 5} {3 5} {4 5}] [{2 15}]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	cuts := with(RemoveEdge, append(links(0, 4, 4, 15), links(4, 8, 8, 15)...)...)
	if got, want := tell(t, e, cuts...), "split 2 [{2 15}] [{2 7} {5 4} {6 4}]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSlowAbsorptionEndsAsAMerge(t *testing.T) {
	e := mustNew(t, Options{})
	tell(t, e, clique(100, 140)...)
	tell(t, e, clique(0, 20)...)
	tell(t, e, clique(20, 30)...)
	var told []string
	for u := 20; u < 30; u++ {
		events := append(with(RemoveEdge, links(u, u+1, u, 30)...), links(0, u, u, u+1)...)
		told = append(told, tell(t, e, events...))
	}
	if story := strings.Join(told, " "); strings.Count(story, "merge 2") != 1 || strings.Contains(story, "death") {
		t.Errorf("got %q, want one merge into 2 and no death", story)
	}
}

func TestHubsAreTheBestConnected(t *testing.T) {
	e := mustNew(t, Options{})
	events := clique(0, 8)
	for i := range events {
		if events[i].Target == "6" || events[i].Source == "6" {
			events[i].Weight = 1.5
		}
	}
	steps, _ := e.Apply(events...)
	if got, want := steps[0].Changes[0].Hubs, []string{"6", "0", "1", "2", "3"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWindowsCloseByEventTime(t *testing.T) {
	e := mustNew(t, Options{Window: time.Hour})
	ended := func(steps []Step, _ error) (times []string) {
		for _, s := range steps {
			times = append(times, s.Time.Format("15:04"))
		}
		return times
	}
	for i, c := range []struct{ got, want []string }{
		{ended(e.Apply(at(edge(1, 2), 10))), nil},
		{ended(e.Apply(at(edge(2, 3), 59))), nil},
		{ended(e.Apply(at(edge(3, 4), 60))), []string{"00:59"}},
		{ended(e.Apply(at(edge(4, 5), 5))), nil},
		{ended(e.CloseWindows(epoch.Add(119*time.Minute)), nil), nil},
		{ended(e.CloseWindows(epoch.Add(120*time.Minute)), nil), []string{"01:00"}},
		{ended(e.Stage(at(edge(5, 6), 130))), nil},
		{ended(e.Apply(at(edge(6, 7), 500))), nil},
		{ended(e.Flush(), nil), []string{"08:20"}},
		{ended(e.Flush(), nil), nil},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("call %d ended %v, want %v", i+1, c.got, c.want)
		}
	}
	if late := e.Stats().Late; late != 1 {
		t.Errorf("%d late records, want 1", late)
	}
}

func TestRemovingWhatIsNotThereIsCounted(t *testing.T) {
	e := mustNew(t, Options{})
	tell(t, e, edge(1, 2), edge(2, 3))
	tell(t, e, with(RemoveEdge, edge(1, 3), edge(1, 9), edge(1, 1), Event{ID: "x"}, edge(2, 1))...)
	tell(t, e, removal(3, 5)...)
	if got, want := e.Stats(), (Stats{Graphs: 1, Nodes: 2, Absent: 5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSumsKeepSmallTerms(t *testing.T) {
	e := mustNew(t, Options{SumRepeats: true})
	tell(t, e, Event{Source: "a", Target: "b", Weight: 1 << 24})
	for range 1000 {
		tell(t, e, edge("a", "b"))
	}
	tell(t, e, Event{Source: "a", Target: "b", ID: "huge", Weight: 1e28})
	tell(t, e, Event{Op: RemoveEdge, ID: "huge"})
	if got := e.graphs[0].weight(0, 1); got != 1<<24+1000 {
		t.Errorf("got %v, want %v", got, 1<<24+1000)
	}
}

func TestABadEventChangesNothing(t *testing.T) {
	e := mustNew(t, Options{})
	before := saved(e)
	for want, bad := range map[string]Event{
		"both a source and a target": {Source: "a", Weight: 1},
		"needs its id":               {Op: RemoveEdge, Target: "a"},
		"needs the node's id":        {Op: AddNode},
		"unknown op":                 {Op: Tick + 1},
		"negative":                   {Source: "a", Target: "b", Weight: -1},
		"NaN is not a finite":        {Source: "a", Target: "b", Weight: math.NaN()},
		"Inf is not a finite":        {Source: "a", Target: "b", Weight: math.Inf(1)},
		"above the limit":            {Source: "a", Target: "b", Weight: 1e31},
		"the limit is 1024":          {Op: AddNode, Source: strings.Repeat("x", MaxIDBytes+1)},
		"not UTF-8":                  {Op: Tick, Graph: "\xff"},
		"year 9999":                  {Op: Tick, Time: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)},
	} {
		if _, err := e.Apply(edge(1, 2), bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if !slices.Equal(before, saved(e)) {
		t.Error("the state changed")
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, o := range []Options{{Method: "leiden"}, {Resolution: -1}, {Resolution: math.NaN()}, {MinSize: -1}, {Window: -1}, {TTL: math.MaxInt64}} {
		if _, err := New(o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}

func TestSteadyChurnAllocatesNothing(t *testing.T) {
	e := mustNew(t, Options{})
	var edges []Event
	for group := range 20 {
		edges = append(append(edges, clique(12*group, 12*group+12)...), edge(12*group, (12*group+13)%240))
	}
	tell(t, e, edges...)
	churn := func() {
		for _, event := range edges {
			event.Op = RemoveEdge
			_, _ = e.Apply(event)
			event.Op = AddEdge
			_, _ = e.Apply(event)
		}
	}
	churn()
	if allocations := testing.AllocsPerRun(5, churn); allocations > 0 {
		t.Errorf("%v allocations in %d events", allocations, 2*len(edges))
	}
}

func TestAMergeIsToldAfterTheMembersWereReplaced(t *testing.T) {
	for _, size := range []int{11, 12, 13} {
		e := mustNew(t, Options{})
		tell(t, e, clique(100, 140)...)
		tell(t, e, clique(200, 220)...)
		tell(t, e, clique(0, 12)...)
		for u := range 12 {
			if told := tell(t, e, append(removal(u, u+1), clique(u+1, u+1+size)...)...); told != "" {
				t.Fatalf("replacing a member told %q", told)
			}
		}
		want := fmt.Sprintf("merge 2 [{2 20} {3 12}] [{2 %d}]", 20+size)
		if got := tell(t, e, links(12, 12+size, 200, 220)...); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// The slack that a heavy edge earned must go with it.
func TestANodeThatLostAHeavyEdgeFollowsItsLightOnes(t *testing.T) {
	for _, method := range []Method{Map, Modularity} {
		for _, lightFirst := range []bool{false, true} {
			e := mustNew(t, Options{Method: method})
			tell(t, e, slices.Concat(clique(0, 300), clique(1000, 1300))...)
			heavy, light := edge("x", 0), edge("x", 1000)
			light.Weight = 0.01
			tell(t, e, Event{Source: "x", Target: "0", Weight: 3})
			if tell(t, e, heavy); lightFirst {
				tell(t, e, light)
			}
			tell(t, e, with(RemoveEdge, heavy)...)
			tell(t, e, light)
			if p := maps.Collect(e.Memberships("")); p["x"] != p["1000"] {
				t.Errorf("%s: the node is in community %d, and its only neighbour in %d", method, p["x"], p["1000"])
			}
		}
	}
}
