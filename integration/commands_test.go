package integration

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestTheDemoTellsEverySortOfEventAndTakesMore(t *testing.T) {
	t.Parallel()
	demo := start(t, nil, "demo", "--http", "")
	awaitText := func(text string) {
		demo.await(text, func() bool { return strings.Contains(demo.stdout.String(), text) })
	}
	awaitText("until Ctrl-C")
	story := demo.stdout.String()
	for words, want := range map[string]int{" is born ": 10, " grows from ": 1, " shrinks from ": 1, " dies; ": 1, " splits into ": 1, " merge into ": 1} {
		if got := strings.Count(story, words); got != want {
			t.Errorf("%q is told %d times, want %d:\n%s", words, got, want, story)
		}
	}
	a := newAppOn(t, regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(story))
	a.input = "graph-events"
	a.produce(`{"op":"add_node","node":"\u001b[2J","neighbors":["x","y"]}`)
	awaitText(`is born with 3 members, around "\x1b[2J", x and y`)
	demo.stop()
}

func TestTheDemoPlaysFiles(t *testing.T) {
	t.Parallel()
	file := writeFile(t, "calls.csv", "Source,Target,Time\nann,bob,2026-01-05\nbob,cy,2026-01-05\n")
	for _, flags := range [][]string{nil, {"--step", "1d"}} {
		out := alpa(t, "", append([]string{"demo", file, "--until-end", "--http", ""}, flags...)...)
		if !strings.Contains(out, "community 1 is born with 3 members, around bob, ann and cy") || !strings.Contains(out, "3 nodes, 2 edges, 1 community.") {
			t.Errorf("%v: %s", flags, out)
		}
	}
}

func TestTheDemoTidiesUpWhenNobodyReadsIt(t *testing.T) {
	t.Parallel()
	reader, writer, err := os.Pipe()
	must(t, err)
	defer writer.Close()
	must(t, reader.Close())
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	dir, demo := t.TempDir(), exec.CommandContext(ctx, program, "demo", "--http", "")
	demo.Stdout, demo.Env = writer, append(os.Environ(), "TMPDIR="+dir)
	must(t, demo.Run())
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestReplayAnswersAPipeAtOnce(t *testing.T) {
	t.Parallel()
	in, feed := io.Pipe()
	replay := start(t, in, "replay", "-")
	_, err := io.WriteString(feed, "+ 1 2\n+ 2 3\n")
	must(t, err)
	replay.await("a birth", func() bool { return strings.Contains(replay.stdout.String(), `"birth"`) })
	must(t, feed.Close())
	replay.succeeds()
}

func TestAJSONLogHoldsTheFailureToo(t *testing.T) {
	t.Parallel()
	worker := newApp(t).start("--log-format", "json")
	var entry struct{ Level, Cause string }
	code := worker.exitCode()
	must(t, json.Unmarshal([]byte(worker.stderr.String()), &entry))
	if code != 1 || entry.Level != "ERROR" || !strings.Contains(entry.Cause, "does not exist") {
		t.Errorf("exit code %d and %+v", code, entry)
	}
}

func TestMistakesOnTheCommandLineAreNamed(t *testing.T) {
	t.Parallel()
	file := writeFile(t, "edges.txt", "1 2\n")
	start(t, nil, "replay", file, "--method", "leiden").failsWith(2, "leiden", "alpa replay --help")
	start(t, nil, "replay", file, "--ttl", "soon").failsWith(2, "14d")
	start(t, nil, "replay").failsWith(2, "name files")
	start(t, nil, "run").failsWith(2, "--brokers")
	start(t, nil, "replay", file, "--min-size", "0").failsWith(2, "--min-size")
	start(t, nil, "demo", "--resolution", "-1").failsWith(2, "resolution")
	start(t, nil, "replay", file, "--field", "payer=source").failsWith(2, "payer")
	start(t, nil, "replay", file, "--field", "source=a,source=b").failsWith(2, "twice")
	start(t, nil, "run", "--brokers", brokers, "--input", "x", "--http", "", "--columns", "source").failsWith(2, "--columns")
	start(t, nil, "replay", file, "--ttl", "1d").failsWith(1, "--columns")
	start(t, strings.NewReader("{}\n"), "replay", "-").failsWith(1, "no record was valid")
	if out := alpa(t, "", "version"); !strings.HasPrefix(out, "alpa ") {
		t.Errorf("version: %q", out)
	}
}
