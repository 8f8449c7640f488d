package integration

import (
	"context"
	"strings"
	"syscall"
	"time"
)

// describeFailure records what a failed run has come to. A seed fixes the faults but not their timing, so it may not come again.
func (c *chaos) describeFailure() {
	if !c.t.Failed() {
		return
	}
	c.t.Logf("faults:\n%s", strings.Join(c.trail, "\n"))
	for i, r := range c.replicas {
		c.t.Logf("errors of broker %d:\n%s", i+1, lastLines(r.errors.String(), 60))
	}
	ctx, cancel := context.WithTimeout(c.t.Context(), 20*time.Second)
	defer cancel()
	metadata, err := c.fleets[0].admin.Metadata(ctx)
	c.t.Logf("cluster: %+v, %v", metadata, err)
	for _, f := range c.fleets {
		ends, _ := f.admin.ListEndOffsets(ctx, f.input)
		committed, err := f.admin.FetchOffsets(ctx, f.id)
		c.t.Logf("%s: input ends at %v, committed %v, %v", f.id, ends, committed, err)
		for _, w := range f.workers {
			log := w.stderr.String()
			// Go answers SIGQUIT with the stacks of all goroutines.
			_ = w.cmd.Process.Signal(syscall.SIGQUIT)
			_ = w.cmd.Process.Signal(syscall.SIGCONT)
			await(c.t, "a worker's stacks", w.hasExited)
			c.t.Logf("a worker of %s:\n%s\n%s", f.id, lastLines(log, 40), strings.TrimPrefix(w.stderr.String(), log))
		}
	}
}

func lastLines(text string, most int) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(len(lines)-most, 0):], "\n")
}
