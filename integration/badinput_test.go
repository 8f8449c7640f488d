package integration

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

func header(r *kgo.Record, key string) string {
	if i := slices.IndexFunc(r.Headers, func(h kgo.RecordHeader) bool { return h.Key == key }); i >= 0 {
		return string(r.Headers[i].Value)
	}
	return ""
}

func TestBadRecordsBecomeDeadLettersAndChangeNothing(t *testing.T) {
	t.Parallel()
	bad := [][2]string{
		{`{"source":"x","target":`, "JSON"},
		{`{"op":"explode","node":"x"}`, "explode"},
		{`{"source":"x"}`, "target"},
		{`{"source":"x","target":"y","weight":-1}`, "negative"},
		{`{"source":"x","target":"y","weight":"NaN"}`, "NaN"},
		{`{"source":"x","target":"y","weight":1e999}`, "weight"},
		{`{"source":"x","target":"` + strings.Repeat("y", 1025) + `"}`, "1024"},
		{`[{"source":"x","target":"y"},{"op":"remove_node","node":1},{"source":"z"}]`, "target"},
		{"[" + strings.Repeat(`{"op":"tick"},`, 1_000_000) + `{"op":"tick"}]`, "events"},
		{"\xff\x00\xfe", ""},
	}
	a := newApp(t)
	a.createTopic(a.input, 1, "max.message.bytes=30000000")
	records := recordsOf(triangles[:3]...)
	for i, b := range bad {
		records = append(records, &kgo.Record{Key: fmt.Append(nil, "key", i), Value: []byte(b[0]), Headers: []kgo.RecordHeader{{Key: "trace", Value: []byte("abc")}}})
	}
	records = append(append(records, &kgo.Record{Key: []byte("a tombstone is no fault")}), recordsOf(triangles[3:]...)...)
	a.produceWith(a.client(kgo.ProducerBatchMaxBytes(25_000_000)), records...)
	a.runToEnd()

	memberships := a.read("memberships")
	if got, step := groups(a.communities()), parseResult(t, memberships[len(memberships)-1].Value).Step; got != twoTriangles || step > int64(len(triangles)) {
		t.Errorf("got %s by step %d", got, step)
	}
	letters := a.read("dead-letters")
	if len(letters) != len(bad) {
		t.Fatalf("%d dead letters, want %d", len(letters), len(bad))
	}
	for i, r := range letters {
		got := []string{string(r.Key), string(r.Value), header(r, "trace"), header(r, "__streams.errors.topic"), header(r, "__streams.errors.partition"), header(r, "__streams.errors.offset")}
		sameLines(t, got, []string{fmt.Sprint("key", i), bad[i][0], "abc", a.input, "0", strconv.Itoa(i + 3)})
		if cause := header(r, "__streams.errors.message"); cause == "" || !strings.Contains(cause, bad[i][1]) {
			t.Errorf("%.60s: the cause is %q, want %q in it", bad[i][0], cause, bad[i][1])
		}
	}
}

func TestARecordTooLargeForTheDeadLettersDoesNotStopTheWorker(t *testing.T) {
	t.Parallel()
	noise := make([]byte, 400_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	a := newApp(t).withInput(append([]string{hex.EncodeToString(noise)}, triangles...)...)
	a.createTopic(a.id+"-dead-letters", 1, "max.message.bytes=100000")
	a.runToEnd()
	if letters := a.read("dead-letters"); len(letters) != 1 || header(letters[0], "alpa.truncated.from.bytes") != "800000" || groups(a.communities()) != twoTriangles {
		t.Errorf("%d dead letters, and %s", len(letters), groups(a.communities()))
	}
}

func TestOnErrorFailStopsAtTheRecordAndSkipPassesIt(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(slices.Insert(slices.Clone(triangles), 3, "rubbish")...)
	for range 2 {
		a.start("--on-error", "fail").failsWith(1, "partition 0 offset 3", "--on-error")
		if got := groups(a.communities()); got != "[[1 2 3]]" {
			t.Fatalf("got %s", got)
		}
	}
	a.runToEnd("--on-error", "skip")
	if got := groups(a.communities()); got != twoTriangles || len(a.read("dead-letters")) > 0 {
		t.Errorf("got %s, or dead letters", got)
	}
}

func TestABadLineInAFileIsNamed(t *testing.T) {
	t.Parallel()
	file := writeFile(t, "events.txt", strings.Join(slices.Insert(slices.Clone(triangles), 2, "+ 1 9 -4"), "\n"))
	replay := start(t, nil, "replay", file).succeeds()
	replay.says("events.txt:3: ")
	replay.says("1 bad record")
	if got := groups(foldLines(t, replay.stdout.String(), nil)); got != twoTriangles {
		t.Errorf("got %s", got)
	}
	start(t, nil, "replay", file, "--on-error", "fail").failsWith(1, "events.txt:3: ", "negative")

	a := newApp(t)
	start(t, nil, "send", file, "--brokers", brokers, "--topic", a.input).succeeds().says("events.txt:3: ")
	a.runToEnd()
	if letters := a.read("dead-letters"); len(letters) != 1 || string(letters[0].Value) != "+ 1 9 -4" {
		t.Errorf("dead letters: %v", letters)
	}
}

func TestSendKeepsWhatCameBeforeAFailure(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	start(t, strings.NewReader("+ 1 2\n+ 2 3\n+ 1 9 -4\n+ 8 9\n"), "send", "-", "--brokers", brokers, "--topic", a.input, "--on-error", "fail").failsWith(1, ":3: ")
	if got := groups(foldLines(t, a.replay(), nil)); got != "[[1 2 3]]" {
		t.Errorf("got %s", got)
	}
}

func TestAMissingBrokerOrTopicIsSaidInOneLine(t *testing.T) {
	t.Parallel()
	nobody, dir := freeAddress(), t.TempDir()
	run := []string{"run", "--input", "absent", "--http", "", "--state-dir", dir, "--brokers"}
	for p, words := range map[*process][]string{
		start(t, nil, append(run, nobody)...):                              {nobody, "check --brokers"},
		start(t, nil, "send", "-", "--topic", "x", "--brokers", nobody):    {nobody, "check --brokers"},
		start(t, nil, "replay", "--input", "x", "--brokers", nobody):       {nobody, "check --brokers"},
		start(t, nil, append(run, brokers)...):                             {`"absent" does not exist`, "alpa send"},
		start(t, nil, "replay", "--input", "absent", "--brokers", brokers): {`"absent" does not exist`, "alpa send"},
		start(t, nil, "replay", "absent.csv"):                              {"absent.csv"},
	} {
		if p.failsWith(1, words...); strings.Count(p.stderr.String(), "\n") != 1 {
			t.Errorf("more than one line: %s", p.stderr.String())
		}
	}
}
