package integration

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

func TestTwoTrianglesThroughKafkaAndFromAFile(t *testing.T) {
	t.Parallel()
	lines := "# two triangles\n" + strings.Join(triangles, "\n")
	for _, method := range []string{"map", "modularity", "paper"} {
		a := newApp(t)
		alpa(t, lines, "send", "-", "--brokers", brokers, "--topic", a.input)
		a.runToEnd("--method", method)
		fromFile := foldLines(t, alpa(t, lines, "replay", "-", "--final", "--method", method), nil)
		if got := a.communities(); groups(got) != twoTriangles || !maps.Equal(got, fromFile) {
			t.Errorf("%s: %v through Kafka and %v from the file", method, got, fromFile)
		}
	}
}

func TestRecordsAreThoseOfTheContract(t *testing.T) {
	t.Parallel()
	a, began := newApp(t), time.Now().Add(-time.Second)
	a.withInput(
		`{"op":"add_node","node":"cy","neighbors":["ann",7],"time":"1997-01-05T10:00:00Z"}`,
		`{"op":"remove_node","node":"cy","time":"1997-01-05T11:00:00+01:00"}`,
		`{"graph":"eu","op":"add_node","node":18446744073709551615,"time":"1997-01-06T00:00:00.5Z"}`,
	).runToEnd()
	var got []string
	for _, r := range append(a.read("communities"), a.read("memberships")...) {
		got = append(got, fmt.Sprintf("%s %v %s", r.Key, r.Value == nil, r.Value))
		if r.Key == nil || r.Timestamp.Before(began) {
			t.Errorf("key %v and timestamp %v, want a key and the wall clock", r.Key, r.Timestamp)
		}
	}
	const at = `,"time":"1997-01-05T10:00:00Z"}`
	sameLines(t, got, []string{
		` false {"type":"birth","community":1,"from":[],"into":[{"community":1,"size":3}],"hubs":["cy","7","ann"],"seq":1,"step":1` + at,
		` false {"type":"death","community":1,"from":[{"community":1,"size":3}],"into":[],"hubs":["7","ann"],"seq":2,"step":2` + at,
		`cy false {"type":"membership","node":"cy","community":1,"previous":null,"step":1` + at,
		`ann false {"type":"membership","node":"ann","community":1,"previous":null,"step":1` + at,
		`7 false {"type":"membership","node":"7","community":1,"previous":null,"step":1` + at,
		`cy true `,
		`7 false {"type":"membership","node":"7","community":null,"previous":1,"step":2` + at,
		`ann false {"type":"membership","node":"ann","community":null,"previous":1,"step":2` + at,
		`{"graph":"eu","node":"18446744073709551615"} false {"type":"membership","node":"18446744073709551615","community":null,"previous":null,"step":1,"time":"1997-01-06T00:00:00.5Z","graph":"eu"}`,
	})
	configs, err := a.admin.DescribeTopicConfigs(t.Context(), a.id+"-memberships")
	must(t, err)
	for _, config := range configs[0].Configs {
		if config.Key == "cleanup.policy" && config.MaybeValue() != "compact" {
			t.Errorf("the memberships have cleanup.policy %s", config.MaybeValue())
		}
	}
}

func TestReplayOfATopicEqualsTheLiveRun(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(append(churn(1, 20_000), "[]")...)
	a.runToEnd()
	var live, changes, memberships []string
	for _, r := range append(a.read("communities"), a.read("memberships")...) {
		if live = append(live, string(r.Value)); r.Value == nil {
			live[len(live)-1] = "removed " + string(r.Key)
		}
	}
	for line := range strings.Lines(a.replay()) {
		switch r := parseResult(t, []byte(line)); {
		case r.Removed:
			memberships = append(memberships, "removed "+r.Node)
		case r.Type == "membership":
			memberships = append(memberships, strings.TrimSpace(line))
		default:
			changes = append(changes, strings.TrimSpace(line))
		}
	}
	sameLines(t, append(changes, memberships...), live)
	if !maps.Equal(foldLines(t, a.replay("--final"), nil), a.communities()) {
		t.Error("--final differs from the compacted topic")
	}
}

func TestReplayTakesARangeAndLeavesNoTrace(t *testing.T) {
	t.Parallel()
	a, day := newApp(t), time.Now().Add(-time.Hour).Truncate(time.Second)
	a.createTopic(a.input, 1)
	records := recordsOf("+ a", "+ b", "+ c", "+ d")
	for i, r := range records {
		r.Timestamp = day.Add(time.Duration(i) * time.Minute)
	}
	a.produceWith(a.client(), records...)
	minute := func(n int) string { return day.Add(time.Duration(n) * time.Minute).Format(time.RFC3339) }
	for want, flags := range map[string][]string{
		"[[b c]]":     {"--from-offset", "1", "--to-offset", "3"},
		"[[c]]":       {"--from-time", minute(2), "--to-time", minute(3)},
		"[[a b c d]]": {"--from-offset", "0", "--to-time", minute(9)},
		"[]":          {"--from-time", minute(9)},
	} {
		if got := groups(foldLines(t, a.replay(flags...), nil)); got != want {
			t.Errorf("%v: got %s, want %s", flags, got, want)
		}
	}
	topics, err := a.admin.ListTopics(t.Context())
	must(t, err)
	if topics.Has("alpa-state") || topics.Has("alpa-memberships") {
		t.Error("replay created a topic")
	}
}

func TestAbortedInputNeverReachesTheGraph(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	first, second := a.client(kgo.TransactionalID(a.id+"-first")), a.client(kgo.TransactionalID(a.id+"-second"))
	write := func(client *kgo.Client, values ...string) { a.produceWith(client, recordsOf(values...)...) }
	worker := a.start()
	// Two producers interleave, and each both aborts and commits.
	for i, edge := range triangles {
		committing, aborting := first, second
		if i%2 == 1 {
			committing, aborting = second, first
		}
		must(t, aborting.BeginTransaction())
		must(t, committing.BeginTransaction())
		write(aborting, "+ 1 ghost", "- 2")
		write(committing, edge)
		write(aborting, "+ 4 ghost", "not even valid")
		must(t, committing.EndTransaction(t.Context(), kgo.TryCommit))
		must(t, aborting.EndTransaction(t.Context(), kgo.TryAbort))
	}
	worker.awaitApplied(len(triangles)).await("the group to pass the last marker", func() bool {
		committed, err := a.admin.FetchOffsets(t.Context(), a.id)
		ends, errEnds := a.admin.ListEndOffsets(t.Context(), a.input)
		return err == nil && errEnds == nil && committed[a.input][0].At == ends[a.input][0].Offset
	})
	must(t, first.BeginTransaction())
	write(first, "+ 5 undecided")
	worker.stop()
	a.runToEnd().says("open transaction")

	if got := groups(a.communities()); got != twoTriangles || len(a.read("dead-letters")) > 0 {
		t.Errorf("got %s, or dead letters", got)
	}
	must(t, first.EndTransaction(t.Context(), kgo.TryAbort))
	if got := groups(foldLines(t, a.replay(), nil)); got != twoTriangles {
		t.Errorf("replay: got %s", got)
	}
}

func TestEveryCompressionIsRead(t *testing.T) {
	t.Parallel()
	a, values := newApp(t).withInput(), churn(2, 5000)
	codecs := []kgo.CompressionCodec{kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(), kgo.ZstdCompression(), kgo.NoCompression()}
	for i, codec := range codecs {
		a.produceWith(a.client(kgo.ProducerBatchCompression(codec), kgo.ProducerLinger(20*time.Millisecond)), recordsOf(values[i*1000:][:1000]...)...)
	}
	a.produce("[]")
	a.runToEnd()
	if want := foldLines(t, alpa(t, asJSONLines(values), "replay", "-"), nil); !maps.Equal(a.communities(), want) {
		t.Error("the communities differ from those of the same records in a file")
	}
}

// asJSONLines writes churn in one format, as a file must have.
func asJSONLines(values []string) string {
	var text strings.Builder
	for _, value := range values {
		if fields := strings.Fields(value); fields[0] == "-" {
			value = fmt.Sprintf(`{"op":"remove_edge","source":%s,"target":%s}`, fields[1], fields[2])
		}
		text.WriteString(value + "\n")
	}
	return text.String()
}

func TestTopicsAndPartitionsAreMergedByEventTime(t *testing.T) {
	t.Parallel()
	a, r := newApp(t), rand.New(rand.NewPCG(3, 0))
	second := a.input + "-2"
	a.createTopic(a.input, 4) // its last partition stays empty, and must not be waited for
	a.createTopic(second, 2)
	var values []string
	var records []*kgo.Record
	for i := range 30_000 {
		u := r.IntN(500)
		op := []string{"add_edge", "remove_edge"}[r.IntN(2)]
		values = append(values, fmt.Sprintf(`{"op":%q,"source":%d,"target":%d,"time":%d}`, op, u, u/10*10+r.IntN(10), 1_700_000_000+i))
		record := &kgo.Record{Value: []byte(values[i]), Partition: r.Int32N(3)}
		if r.IntN(3) == 0 {
			record.Topic, record.Partition = second, r.Int32N(2)
		}
		records = append(records, record)
	}
	a.produceWith(a.client(), records...)
	inOrder := alpa(t, strings.Join(values, "\n"), "replay", "-")

	a.start("--input", second).awaitApplied(len(values)).stop()
	if !maps.Equal(a.communities(), foldLines(t, inOrder, nil)) {
		t.Error("the worker's communities differ from those of the events in order of time")
	}
	sameLines(t, strings.Split(a.replay("--input", second), "\n"), strings.Split(inOrder, "\n"))
}

func TestNewPartitionsAreRead(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles[:3]...)
	worker := a.start().awaitApplied(3)
	_, err := a.admin.CreatePartitions(t.Context(), 1, a.input)
	must(t, err)
	a.awaitPartitions(a.input, 2)
	records := recordsOf(triangles[3:]...)
	for _, r := range records {
		r.Partition = 1
	}
	a.produceWith(a.client(), records...)
	worker.awaitApplied(len(triangles)).stop()
	if got := groups(a.communities()); got != twoTriangles {
		t.Errorf("got %s", got)
	}
}

func TestKeysAreHashedAsJavaHashesThem(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(append(churn(4, 2000), `{"graph":"eu","op":"add_node","node":"名前","neighbors":[1,2]}`)...)
	a.runToEnd("--partitions", "7")
	java, used := kgo.StickyKeyPartitioner(nil).ForTopic(""), map[int32]bool{}
	for _, r := range append(a.read("memberships"), a.read("communities")...) {
		if used[r.Partition] = true; int(r.Partition) != java.Partition(r, 7) {
			t.Fatalf("key %q is in partition %d, want %d", r.Key, r.Partition, java.Partition(r, 7))
		}
	}
	if len(used) != 7 {
		t.Errorf("%d partitions were used", len(used))
	}
}

func TestAStepLargerThanARecordStaysOneStep(t *testing.T) {
	t.Parallel()
	var events []string
	for i := range 60_000 {
		events = append(events, fmt.Sprintf(`{"source":"a-long-name-%d","target":"a-long-name-%d"}`, i, i/10*10))
	}
	a, text := newApp(t), "["+strings.Join(events, ",")+"]\n"
	alpa(t, text, "send", "-", "--brokers", brokers, "--topic", a.input)
	a.runToEnd()
	if !maps.Equal(a.communities(), foldLines(t, alpa(t, text, "replay", "-"), nil)) {
		t.Error("the communities differ from those of the file")
	}
	if slices.ContainsFunc(a.read("memberships"), func(r *kgo.Record) bool { return parseResult(t, r.Value).Step != 1 }) {
		t.Error("there is a second step")
	}
}

func TestAnIdleWindowIsClosedAndThatIsRemembered(t *testing.T) {
	t.Parallel()
	var values []string
	for _, edge := range triangles {
		values = append(values, fmt.Sprintf(`{"source":%c,"target":%c,"time":"2020-01-01T10:00:00Z"}`, edge[2], edge[4]))
	}
	a := newApp(t).withInput(values...)
	worker := a.start("--step", "1d")
	worker.await("the window to close", func() bool { return worker.metric("alpa_steps_total") == 1 }).kill()
	a.produce(`{"op":"remove_node","node":6,"time":"2020-01-01T11:00:00Z"}`)
	a.runToEnd("--step", "24h")
	if got, records := groups(a.communities()), len(a.read("memberships")); got != "[[1 2 3] [4 5]]" || records != 7 {
		t.Errorf("got %s in %d records", got, records)
	}
}

func TestRoutesAndMetrics(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(append(slices.Clone(triangles), "- 8 9", "rubbish")...)
	worker := a.start().awaitReadiness(http.StatusOK)
	worker.await("the dead letter", func() bool { return worker.metric(`alpa_records_total{result="dead_letter"}`) == 1 })
	for series, want := range map[string]float64{
		appliedRecords: 8, "alpa_steps_total": 8, "alpa_nodes": 6, "alpa_edges": 7, "alpa_communities": 2, "alpa_absent_removals_total": 1,
		"alpa_membership_changes_total": float64(len(a.read("memberships"))), `alpa_state{state="running"}`: 1,
		`alpa_community_events_total{type="birth"}`: 1, `alpa_lag_records{partition="0",topic="` + a.input + `"}`: 0,
	} {
		if got := worker.metric(series); got != want {
			t.Errorf("%s is %v, want %v", series, got, want)
		}
	}
	for path, want := range map[string]int{"/healthz": http.StatusOK, "/": http.StatusOK, "/nothing": http.StatusNotFound} {
		if got, _ := worker.get(path); got != want {
			t.Errorf("%s answers %d", path, got)
		}
	}
	worker.stop()
}
