package integration

import (
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// patience only ends a test that would hang; no test passes by being fast.
const patience = 3 * time.Minute

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func await(t testing.TB, what string, done func() bool) {
	t.Helper()
	for tick, start := time.Tick(5*time.Millisecond), time.Now(); !done(); <-tick {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// skipOrFail skips for want of something that CI must have.
func skipOrFail(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// onlyEmbedded spares the run on Apache Kafka a test that no choice of broker changes.
func onlyEmbedded(t testing.TB) {
	t.Helper()
	if os.Getenv("KAFKA_LIBS") != "" {
		t.Skip("make test runs this")
	}
}

type syncBuffer struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.String()
}

// A failed test shows the logs of its last few processes.
const mostLogsShown = 6

var logsShown atomic.Int32

// process is a running alpa.
type process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr syncBuffer
	exited         chan struct{}
	http           string
}

func start(t testing.TB, stdin io.Reader, args ...string) *process {
	t.Helper()
	return startProgram(t, program, stdin, args...)
}

func startProgram(t testing.TB, program string, stdin io.Reader, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(program, args...), exited: make(chan struct{})}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = stdin, &p.stdout, &p.stderr
	must(t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		if p.kill(); t.Failed() && logsShown.Add(1) <= mostLogsShown {
			t.Logf("alpa %s:\n%.3000s", strings.Join(args, " "), p.stderr.String())
		}
	})
	return p
}

// alpa runs a command that must succeed, and returns what it printed.
func alpa(t testing.TB, stdin string, args ...string) string {
	t.Helper()
	return start(t, strings.NewReader(stdin), args...).succeeds().stdout.String()
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) exitCode() int {
	p.t.Helper()
	await(p.t, "alpa to exit", p.hasExited)
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) succeeds() *process {
	p.t.Helper()
	if code := p.exitCode(); code != 0 {
		p.t.Fatalf("exit code %d", code)
	}
	return p
}

// failsWith checks the exit code, and that the last line of standard error has each of the words.
func (p *process) failsWith(code int, words ...string) {
	p.t.Helper()
	got := p.exitCode()
	lines := strings.Split(strings.TrimSpace(p.stderr.String()), "\n")
	for _, word := range words {
		if last := lines[len(lines)-1]; got != code || !strings.HasPrefix(last, "alpa: ") || !strings.Contains(last, word) {
			p.t.Fatalf("exit code %d and %q, want %d and %q", got, last, code, word)
		}
	}
}

func (p *process) says(words string) {
	p.t.Helper()
	await(p.t, words, func() bool { return p.hasExited() || strings.Contains(p.stderr.String(), words) })
	if !strings.Contains(p.stderr.String(), words) {
		p.t.Fatalf("standard error lacks %q", words)
	}
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	<-p.exited
}

func (p *process) stop() {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	p.succeeds()
}

// get returns status 0 if nothing answers.
func (p *process) get(path string) (status int, body string) {
	response, err := http.Get("http://" + p.http + path)
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	data, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(data)
}

// metric returns a series' value, or -1.
func (p *process) metric(series string) float64 {
	_, body := p.get("/metrics")
	if match := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(series) + ` (\S+)$`).FindStringSubmatch(body); match != nil {
		value, _ := strconv.ParseFloat(match[1], 64)
		return value
	}
	return -1
}

// await waits for something that a running process should bring about.
func (p *process) await(what string, done func() bool) *process {
	p.t.Helper()
	await(p.t, what, func() bool {
		if p.hasExited() {
			p.t.Fatalf("alpa exited before %s", what)
		}
		return done()
	})
	return p
}

func (p *process) awaitReadiness(status int) *process {
	p.t.Helper()
	return p.await("readiness "+strconv.Itoa(status), func() bool { got, _ := p.get("/readyz"); return got == status })
}

const appliedRecords = `alpa_records_total{result="applied"}`

func (p *process) awaitApplied(records int) *process {
	p.t.Helper()
	return p.await(strconv.Itoa(records)+" records", func() bool { return p.metric(appliedRecords) >= float64(records) })
}

func writeFile(t testing.TB, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
