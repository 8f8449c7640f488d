package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// bugs are changes to the source, each with the test that must catch it and what that must say.
var bugs = []struct{ name, file, old, planted, test, says string }{
	{
		"the last commit of a stopping worker drops its outputs", "processor/loop.go",
		"t, first := l.pending, l.began.IsZero()", "if last && l.journal.Size() > 0 && l.ranges[0].From > 0 { l.pending = newTransaction(l.topics.Load(), l.config) }\nt, first := l.pending, l.began.IsZero()",
		"TestACrashAtEveryRequest", "output is lost",
	},
	{
		"no new epoch follows an unanswered request", "processor/internal/broker/transaction.go",
		"if p.doubtful.Load() {", "if false {",
		"TestALateDuplicate", "output is doubled|has lost its end",
	},
	{
		"a renewed owner does not look for a successor", "processor/owner.go",
		"journal.CommitOf(r.Value) > o.lastCommitted", "false",
		"TestAnOwnerThatRenews", "output is doubled",
	},
	{
		"a restarted worker publishes a step's memberships backwards", "processor/loop.go",
		"t.publish(steps)\n", "if l.ranges[0].From > 0 && len(steps) > 0 { own := steps[0]; own.Memberships = slices.Clone(own.Memberships); slices.Reverse(own.Memberships); steps = append(steps[:0:0], own) }\nt.publish(steps)\n",
		"TestACrashAtEveryRequest", "output is reordered",
	},
	{
		"a checkpoint leaves out the generator", "alpa/state.go",
		"number(w, &g.random)", "",
		"TestACrashAtEveryRequest", "output is different",
	},
	{
		"aborted journal entries are applied", "processor/internal/broker/fetch.go",
		"b.has(transactionalBit) && aborting[b.producer()]", "false",
		"TestACrashAtEveryRequest", "output is (lost|different)|cannot be rebuilt",
	},
	{
		"the journal is trimmed past its checkpoints", "processor/checkpoint.go",
		"c.Shared.Next)", "c.Next+1)",
		"TestTheStateTopicStaysSmall", "cannot be rebuilt",
	},
	{
		"the journal is never trimmed", "processor/checkpoint.go",
		"c.Shared.Next)", "0)",
		"TestTheStateTopicStaysSmall", "the state topic holds",
	},
	{
		"a new release ignores what was told", "processor/owner.go",
		"state.Engine.Resume(state.Divergence)", "",
		"TestAReleaseWithAnotherMethod", "does not follow from|has seq",
	},
	{
		"graphs are not kept to one shard", "processor/registry.go",
		"home != shard", "home < 0",
		"TestAGraphInTwoShards", "exit code 0",
	},
}

// TestPlantedBugsAreCaught is make test-mutants.
func TestPlantedBugsAreCaught(t *testing.T) {
	for _, bug := range bugs {
		t.Run(bug.name, func(t *testing.T) {
			source, err := os.ReadFile(filepath.Join("..", bug.file))
			if must(t, err); strings.Count(string(source), bug.old) != 1 {
				t.Fatalf("%s no longer has %q once", bug.file, bug.old)
			}
			if os.Getenv("MUTANTS") == "" {
				t.Skip("make test-mutants runs it")
			}
			overlay := overlayOf(t, map[string]string{bug.file: strings.Replace(string(source), bug.old, bug.planted, 1)})
			suite := exec.Command(os.Args[0], "-test.run", bug.test)
			suite.Env = append(os.Environ(), "GOFLAGS="+overlay)
			if out, err := suite.CombinedOutput(); err == nil || !regexp.MustCompile(bug.says).Match(out) {
				t.Errorf("%s ended with %v, and said:\n%.1500s", bug.test, err, out)
			}
		})
	}
}
