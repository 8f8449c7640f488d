package integration

import (
	"flag"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// figures are a benchmark's readings by their unit, one for each round.
type figures map[string][]float64

func (f figures) add(unit string, value float64) { f[unit] = append(f[unit], value) }

// report prints the medians, and each ratio's spread.
func (f figures) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	for unit, values := range f {
		if b.ReportMetric(median(values), unit); strings.HasSuffix(unit, "ratio") {
			b.ReportMetric(slices.Min(values), unit+"-least")
			b.ReportMetric(slices.Max(values), unit+"-most")
		}
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func rate(events int, took time.Duration) float64 { return float64(events) / took.Seconds() }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// scaled multiplies the size of a generated stream by BENCH_SCALE.
func scaled(b *testing.B, size int) int {
	text := os.Getenv("BENCH_SCALE")
	if text == "" {
		return size
	}
	scale, err := strconv.ParseFloat(text, 64)
	if err != nil || !(scale > 0) {
		b.Fatalf("BENCH_SCALE is %q: use a number above 0, such as 0.01", text)
	}
	return max(1, int(scale*float64(size)))
}

// onRequest skips a costly benchmark unless the pattern of -bench spells its name out, in an alternative that is not for another benchmark.
func onRequest(b *testing.B, name string) {
	for alternative := range strings.SplitSeq(flag.Lookup("test.bench").Value.String(), "|") {
		top, _, nested := strings.Cut(alternative, "/")
		if strings.Contains(alternative, name) && (!nested || strings.Contains(b.Name(), strings.Trim(top, "^$."))) {
			return
		}
	}
	b.Skipf("runs only if BENCH names %s", name)
}

// plannedRounds is how often b.Loop will go round.
func plannedRounds(b *testing.B) int {
	rounds, err := strconv.Atoi(strings.TrimSuffix(flag.Lookup("test.benchtime").Value.String(), "x"))
	if err != nil {
		b.Fatal("this benchmark needs a number of rounds: use -benchtime 3x")
	}
	return rounds
}

// timeAlpa times a whole process, however long it takes, with its output going to a file.
func timeAlpa(b *testing.B, output string, args ...string) time.Duration {
	file, err := os.Create(output)
	must(b, err)
	defer file.Close()
	var log strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Stdout, cmd.Stderr = file, &log
	began := time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatalf("alpa %s: %v\n%s", strings.Join(args, " "), err, &log)
	}
	return time.Since(began)
}
