package integration

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// output is every byte of key and value that the application has published, in order.
func (a *app) output() (lines []string) {
	a.t.Helper()
	for _, suffix := range []string{"communities", "memberships", "dead-letters"} {
		for _, r := range a.read(suffix) {
			lines = append(lines, fmt.Sprintf("%s/%d %q %q %v %q", suffix, r.Partition, r.Key, r.Value, r.Value == nil, r.Headers))
		}
	}
	return lines
}

// matchesUndisturbedRun compares with another application that reads the same input in one go.
func (a *app) matchesUndisturbedRun(flags ...string) {
	a.t.Helper()
	reference := a.sibling()
	reference.runToEnd(flags...)
	got, want := a.output(), reference.output()
	// Shards commit independently, so order holds within a key.
	if slices.Contains(flags, "--shard-by") {
		for _, lines := range [][]string{got, want} {
			slices.SortStableFunc(lines, func(x, y string) int { return strings.Compare(topicAndKey(x), topicAndKey(y)) })
		}
	}
	sameLines(a.t, got, want)
}

func topicAndKey(line string) string {
	head, _, _ := strings.Cut(line, `" "`)
	return head
}

func sameLines(t testing.TB, got, want []string) {
	t.Helper()
	if len(want) == 0 {
		t.Fatal("there is no output to compare")
	}
	if fault, at := firstFault(got, want); fault != "" {
		t.Fatalf("output is %s at line %d of %d:\n got %.300s\nwant %.300s", fault, at+1, len(want), append(got, "the end")[at], append(want, "the end")[at])
	}
}

// firstFault names the first difference: lost, doubled, reordered or different.
func firstFault(got, want []string) (fault string, at int) {
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	gotIsDue := at < len(got) && slices.Contains(want[at:], got[at])
	switch {
	case at == len(got) && at == len(want):
		return "", at
	case gotIsDue && slices.Contains(got[at:], want[at]):
		return "reordered", at
	case gotIsDue || at == len(got):
		return "lost", at
	case slices.Contains(got[:at], got[at]):
		return "doubled", at
	}
	return "different", at
}

func TestTheCheckerNamesEachFault(t *testing.T) {
	for got, want := range map[string]string{"abc": "", "ac": "lost", "ab": "lost", "abbc": "doubled", "abcc": "doubled", "acb": "reordered", "axc": "different", "abcx": "different"} {
		if fault, _ := firstFault(strings.Split(got, ""), []string{"a", "b", "c"}); fault != want {
			t.Errorf("%s is %q, want %q", got, fault, want)
		}
	}
}

// communities folds the default graph's two topics, and checks all that a subscriber relies on.
func (a *app) communities() map[string]int64 {
	a.t.Helper()
	partition, alive, used := map[string]int64{}, map[int64]int64{}, map[int64]bool{}
	for _, r := range a.read("memberships") {
		told := partition[string(r.Key)]
		if delete(partition, string(r.Key)); r.Value == nil {
			continue
		}
		membership := parseResult(a.t, r.Value)
		if partition[string(r.Key)] = membership.Community; membership.Previous != told {
			a.t.Fatalf("%s does not follow from community %d", r.Value, told)
		}
	}
	for i, r := range a.read("communities") {
		change := parseResult(a.t, r.Value)
		if change.Seq != int64(i+1) {
			a.t.Fatalf("event %d has seq %d", i+1, change.Seq)
		}
		for _, from := range change.From {
			if size, known := alive[from.Community]; !known || size != from.Size {
				a.t.Fatalf("%s does not follow from size %d", r.Value, size)
			}
			delete(alive, from.Community)
		}
		for _, into := range change.Into {
			if used[into.Community] != (len(change.From) > 0 && into.Community == change.Community) {
				a.t.Fatalf("%s uses id %d again, or has not announced it", r.Value, into.Community)
			}
			alive[into.Community], used[into.Community] = into.Size, true
		}
	}
	inUse := slices.DeleteFunc(slices.Compact(slices.Sorted(maps.Values(partition))), func(id int64) bool { return id == 0 })
	if told := slices.Sorted(maps.Keys(alive)); !slices.Equal(inUse, told) {
		a.t.Fatalf("ids in the memberships: %v; alive by the events: %v", inUse, told)
	}
	return partition
}
