package alpa

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func imposed(t *testing.T, method Method, events []Event, partition ...string) *Engine {
	t.Helper()
	e := mustNew(t, Options{Method: method})
	if _, err := e.Stage(events...); err != nil {
		t.Fatal(err)
	}
	var given []Group
	for _, nodes := range partition {
		given = append(given, Group{Nodes: strings.Fields(nodes)})
	}
	if steps := e.Impose(given...); len(steps) != 1 || steps[0].Number != 1 {
		t.Fatalf("got the steps %+v", steps)
	}
	return e
}

func TestAnImposedPartitionStandsUntilTheGraphChanges(t *testing.T) {
	cliques := slices.Concat(clique(0, 5), clique(5, 10), []Event{edge(4, 5)})
	for _, method := range allMethods {
		e := imposed(t, method, cliques, "0 1 2 3 4 5 6 nobody", "7 8 9")
		tell(t, e, Event{Op: Tick})
		if got, want := groups(e), "[0 1 2 3 4 5 6] [7 8 9]"; got != want {
			t.Errorf("%s: got %s, want %s", method, got, want)
		}
		tell(t, e, with(RemoveEdge, edge(4, 5), edge(5, 6))...)
		tell(t, e, Event{Op: Tick})
		if got, want := groups(e), "[0 1 2 3 4] [5 6 7 8 9]"; got != want {
			t.Errorf("%s, after a change: got %s, want %s", method, got, want)
		}
	}
}

func TestAnImposedPartitionIsCompleted(t *testing.T) {
	apart := slices.Concat(clique(0, 3), clique(3, 6), clique(6, 10))
	for partition, want := range map[string]string{
		"0 1 2 3 4 5": "[0 1 2] [3 4 5] [6 7 8 9]",
		"6 7 8":       "[0 1 2] [3 4 5] [6 7 8 9]",
	} {
		if got := groups(imposed(t, Map, apart, partition)); got != want {
			t.Errorf("%s: got %s, want %s", partition, got, want)
		}
	}
}

func TestAnyImposedPartitionLeavesASoundEngine(t *testing.T) {
	forEachChaos(t, 12, func(c *chaos, e *Engine) error {
		twins, seen := map[string]*twin{"": newTwin(e.Options()), "other": newTwin(e.Options())}, map[ChangeType]int{}
		for record := range 300 / (1 + c.burst/2) {
			events, staged := c.record()
			steps, err := e.take(events, staged || record%10 == 9)
			for _, event := range byGraph(events) {
				twins[event[0].Graph].apply(event)
			}
			if record%10 == 9 {
				err = errors.Join(err, followAll(twins, steps, seen))
				given := make([]Group, 1+c.IntN(6))
				for range c.IntN(2 * c.nodes) {
					group := &given[c.IntN(len(given))]
					group.Nodes = append(group.Nodes, strconv.Itoa(c.IntN(c.nodes)))
				}
				loaded, _ := Load(saved(e))
				loaded.Impose(given...)
				if steps = e.Impose(given...); !bytes.Equal(saved(e), saved(loaded)) {
					return errors.New("a loaded engine took the partition differently")
				}
			}
			if err = errors.Join(err, followAll(twins, steps, seen), compareAll(twins, e)); err != nil {
				return fmt.Errorf("record %d: %w", record, err)
			}
		}
		return nil
	})
}
