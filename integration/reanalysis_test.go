package integration

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

func (a *app) reset(flags ...string) *process {
	return start(a.t, nil, append([]string{"reset", "--brokers", a.brokers, "--app-id", a.id}, flags...)...)
}

func TestAResetLeavesSubscribersNothingStaleAndOldDisksHarmless(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(churn(30, 5000)...)
	stale := a.elsewhere()
	stale.runToEnd()
	a.produce(churn(31, 1000)...)
	worker := a.start(longLease)
	a.awaitCommitted()
	worker.awaitState("running")
	before := a.output()
	a.reset().failsWith(1, "live worker", "--force")
	worker.kill()
	a.reset("--force", "--dry-run").succeeds().says("nothing was changed")
	sameLines(t, a.output(), before)

	a.reset("--force").succeeds()
	if left := a.communities(); len(left) > 0 {
		t.Errorf("subscribers keep %d nodes", len(left))
	}
	// The folding checks that seq has no gap and that no id comes back.
	stale.runToEnd("--method", "modularity")
	if got, want := groups(a.communities()), groups(foldLines(t, a.replay("--method", "modularity"), nil)); got != want {
		t.Errorf("got %.200s, want %.200s", got, want)
	}
	a.start().failsWith(1, "--method=modularity", "alpa reset")
	a.elsewhere().runToEnd("--method", "modularity")
}

func TestAResetGoesWhereKafkaStreamsToolWould(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	for day := range 10 {
		a.produceWith(a.client(), &kgo.Record{Value: fmt.Appendf(nil, "+ n%d", day), Timestamp: time.Now().Add(time.Duration(day-10) * time.Hour)})
	}
	a.runToEnd()
	saved := writeFile(t, "offsets.csv", "\ufeffTopic;Partition;Offset\r\n\r\n\""+a.input+"\"; 0; 6\r\n")
	for flags, want := range map[string]int{
		"--to-earliest": 0, "--to-latest": 10, "--to-offset 3": 3, "--to-offset 99": 10, "--shift-by -4": 6, "--shift-by -40": 0,
		"--by-duration PT2H30M": 8, "--by-duration 1d": 0, "--from-file " + saved: 6,
		"--to-datetime " + time.Now().UTC().Add(-270*time.Minute).Format("2006-01-02T15:04:05.000"): 6,
	} {
		out := alpa(t, "", append([]string{"reset", "--bootstrap-server", brokers, "--application-id", a.id, "--input-topics", a.input, "--dry-run"}, strings.Fields(flags)...)...)
		if got := strings.Fields(out); !slices.Equal(got[len(got)-4:], []string{a.input, "0", "10", fmt.Sprint(want)}) {
			t.Errorf("%s: %s", flags, out)
		}
	}
	a.reset("--from-file", writeFile(t, "empty.csv", "")).failsWith(1, "no row for partition 0")
	a.reset("--from-file", writeFile(t, "bad.csv", "\nx,y,z\n")).failsWith(1, "bad.csv:2")
	a.sibling().reset().failsWith(1, "there is no application")
	a.reset("--shift-by", "-2").succeeds()
	if a.runToEnd(); groups(a.communities()) != "[[n8 n9]]" {
		t.Errorf("got %s", groups(a.communities()))
	}
}

func TestAResetMendsAnApplicationWhoseInputWasCreatedAgain(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(churn(32, 500)...)
	a.runToEnd()
	a.deleteTopic(a.input)
	a.withInput(triangles...)
	a.reset().succeeds()
	if a.runToEnd(); groups(a.communities()) != twoTriangles {
		t.Errorf("got %s", groups(a.communities()))
	}
}

func TestAShardedApplicationIsReplayedAndReset(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	a.createTopic(a.input, 3)
	a.produceWith(a.client(), tenants(3, 3000, 3)...)
	a.runToEnd(byPartition...)
	standing := func() map[string]bool {
		keys := map[string]bool{}
		for _, r := range a.read("memberships") {
			if keys[string(r.Key)] = true; r.Value == nil {
				delete(keys, string(r.Key))
			}
		}
		return keys
	}
	before := standing()
	if got := strings.Count(alpa(t, "", "replay", "--brokers", brokers, "--from-checkpoint", a.id, "--final"), "\n"); got != len(before) {
		t.Errorf("%d memberships, want %d", got, len(before))
	}
	if a.reset().succeeds(); len(standing()) > 0 {
		t.Errorf("subscribers keep %d nodes", len(standing()))
	}
	if a.runToEnd(append(byPartition, "--seed=7")...); !maps.Equal(standing(), before) {
		t.Errorf("%d nodes, want %d", len(standing()), len(before))
	}
}

func TestAReplayFromTheCheckpointNeedsNoEarlierInputAndDisturbsNoWorker(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(padded(churn(33, 4000))...)
	a.runToEnd()
	worker := a.start()
	a.produce(churn(34, 300)...)
	a.awaitCommitted()
	finer := []string{"--method", "modularity", "--resolution", "0.1"}
	whole, rerun := foldLines(t, a.replay(), nil), foldLines(t, a.replay(finer...), nil)

	// The input is gone up to the checkpoint, and then past it.
	for _, gone := range []int64{4300, 4500} {
		_, err := a.admin.DeleteRecords(t.Context(), a.offsets(a.input, gone))
		must(t, err)
		if got := foldLines(t, a.replay("--from-checkpoint", a.id), nil); !maps.Equal(got, whole) {
			t.Errorf("from offset %d: %d nodes, which differ from the %d of a whole replay", gone, len(got), len(whole))
		}
	}
	other := foldLines(t, a.replay(append(finer, "--from-checkpoint", a.id)...), nil)
	count := func(partition map[string]int64) int {
		return len(slices.Compact(slices.Sorted(maps.Values(partition))))
	}
	if len(other) != len(whole) || count(other) > (count(whole)+count(rerun))/2 {
		t.Errorf("%d nodes in %d communities; a rerun has %d, and the worker %d", len(other), count(other), count(rerun), count(whole))
	}
	start(t, nil, "replay", "--brokers", brokers, "--from-checkpoint", a.id, "--ttl", "1d").failsWith(1, "--ttl=0s --repeats=set")
	start(t, nil, "replay", "--brokers", brokers, "--from-checkpoint", a.id, "--to-offset", "5").failsWith(1, "after the end of the range")
	if worker.metric("alpa_takeovers_total") != 1 || !maps.Equal(a.communities(), whole) {
		t.Error("the worker was disturbed")
	}
}

func TestAReplayPublishesWhatAWorkerWouldUnderAnotherName(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(slices.DeleteFunc(churn(35, 3000), func(v string) bool { return strings.Contains(v, "broken") })...)
	a.runToEnd()
	copied := a.sibling()
	copied.createTopic(copied.id+"-dead-letters", 1)
	if printed := a.replay("--publish-as", copied.id); printed != "" {
		t.Errorf("printed %.100s", printed)
	}
	sameLines(t, copied.output(), a.output())
	for name, want := range map[string]string{a.id: "is an application", copied.id: "already has results"} {
		start(t, nil, "replay", "--brokers", brokers, "--input", a.input, "--publish-as", name).failsWith(1, want, "another name")
	}
}
