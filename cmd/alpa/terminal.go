package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"example.com/alpa/codec"
	"example.com/alpa/processor"
)

// stderr keeps a line of progress below whatever else is written.
var stderr = new(statusLine)

type statusLine struct {
	mutex sync.Mutex
	text  string
}

const eraseLine = "\r\x1b[K"

func (s *statusLine) Write(p []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.text == "" {
		return os.Stderr.Write(p)
	}
	_, err := fmt.Fprintf(os.Stderr, "%s%s%s", eraseLine, p, s.text)
	return len(p), err
}

func (s *statusLine) set(text string) {
	const margin = len("^C") + 1 // a line that the terminal's echo wraps could not be erased
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > margin {
		text = text[:min(len(text), width-margin)]
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if text != s.text {
		s.text = text
		_, _ = fmt.Fprint(os.Stderr, eraseLine, text)
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

// mayReachTerminal also holds for a pipe, whose reader may print what it gets.
func mayReachTerminal(f *os.File) bool {
	info, err := f.Stat()
	return isTerminal(f) || err == nil && info.Mode()&os.ModeNamedPipe != 0
}

// showProgress keeps the line current on a terminal, until stop is called.
func showProgress(line func() string) (stop func()) {
	if !isTerminal(os.Stderr) {
		return func() {}
	}
	done := make(chan struct{})
	go func() {
		for tick := time.Tick(250 * time.Millisecond); ; {
			select {
			case <-tick:
				stderr.set(line())
			case <-done:
				return
			}
		}
	}()
	return sync.OnceFunc(func() {
		done <- struct{}{}
		stderr.set("")
	})
}

// bar shows how much of the files has been read, if their size is known.
func bar(files *codec.Reader) string {
	const width = 20
	done, total := files.Progress()
	if total == 0 {
		return ""
	}
	filled := int(width * min(done, total) / total)
	return fmt.Sprintf("[%s%s] %d%% ", strings.Repeat("#", filled), strings.Repeat("-", width-filled), 100*min(done, total)/total)
}

// summary puts a status in words.
func summary(s processor.Status) string {
	text := fmt.Sprintf("%s in %s: %s, %s, %s", count(s.Events, "event"), count(s.Steps, "step"),
		count(s.Stats.Nodes, "node"), count(s.Stats.Edges, "edge"), count(s.Stats.Communities, "community"))
	if s.Stats.Graphs > 1 {
		text += " in " + count(s.Stats.Graphs, "graph")
	}
	if s.Stats.Absent > 0 {
		text += "; " + count(s.Stats.Absent, "removal") + " found nothing"
	}
	if s.Bad > 0 {
		text += "; " + count(s.Bad, "bad record")
	}
	return text
}

// count writes "1 node" or "1,234 communities".
func count[N int | int64](n N, noun string) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if stem, found := strings.CutSuffix(noun, "y"); found && n != 1 {
		noun = stem + "ies"
	} else if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

func elapsed(start time.Time) time.Duration { return time.Since(start).Round(time.Millisecond) }
