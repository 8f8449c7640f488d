package processor

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

// checkPatience is short, since a request that keeps failing is what a check is there to tell.
const checkPatience = 10 * time.Second

// Check tries what Run needs, writes a report for people to read, and returns an error if Run would fail.
// It changes nothing in Kafka or on disk, and does not disturb running workers.
func (w *Worker) Check(ctx context.Context, out io.Writer) error {
	connection := w.config.Cluster.config()
	connection.Patience = checkPatience
	client, err := broker.Connect(ctx, connection)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	defer client.Close()
	c := &checkup{report: report{ctx: ctx, out: out}, config: &w.config, client: client, offsets: map[journal.Source]int64{}}
	// With a broker out of reach, all that follows would only time out.
	if c.checkBrokers(ctx); c.failures == 0 {
		c.checkTopics(ctx)
		c.checkApplication(ctx)
		c.checkRecords(ctx)
	}
	return cmp.Or(ctx.Err(), c.verdict())
}

// checkup is what a check has learnt so far.
type checkup struct {
	report
	config *Config
	client *broker.Client

	nodes    []broker.Node
	topics   topics
	readable []broker.Topic           // of the inputs
	unusable bool                     // a topic cannot be read, and so the state cannot
	restored bool                     // the state could be read and fits
	offsets  map[journal.Source]int64 // from which the application would go on
}

// report is written as the findings come, since some take long.
type report struct {
	ctx                context.Context // once it ends, a failure is only the interrupt
	out                io.Writer
	heading            string // not yet written
	failures, warnings int
}

func (r *report) section(heading string) { r.heading = heading + "\n" }

func (r *report) line(mark, format string, args ...any) {
	if r.ctx.Err() == nil {
		_, _ = fmt.Fprintf(r.out, "%s  %-4s  %s\n", r.heading, mark, strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", " "))
	}
	r.heading = ""
}

func (r *report) ok(format string, args ...any) { r.line("ok", format, args...) }

func (r *report) detail(format string, args ...any) { r.line("", format, args...) }

func (r *report) warn(format string, args ...any) {
	r.warnings++
	r.line("warn", format, args...)
}

func (r *report) fail(format string, args ...any) {
	r.failures++
	r.line("FAIL", format, args...)
}

// passes reports the error, if there is one.
func (r *report) passes(err error) bool {
	if err != nil {
		r.fail("%v", err)
	}
	return err == nil
}

func (r *report) verdict() error {
	if r.failures > 0 {
		return fmt.Errorf("run would fail (%s): mend what is marked FAIL, and check again", counted(r.failures, "problem"))
	}
	if r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	_, err := fmt.Fprintf(r.out, "Ready to run, with %s.\n", counted(r.warnings, "warning"))
	return err
}

func counted[N int | int32 | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
