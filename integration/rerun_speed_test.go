package integration

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	library "example.com/alpa/alpa"
)

// BenchmarkSnapshots sets a step of the engine for each snapshot beside a static method rerun on every tenth.
// The ratio is how many times as fast the engine is. Both modularities are means over those tenth snapshots.
func BenchmarkSnapshots(b *testing.B) {
	for _, from := range []source{as733Days, mathOverflow.onRequest()} {
		for _, peer := range []string{"PLP", "PLM", "ParallelLeiden", "igraph-Leiden", "Infomap"} {
			b.Run(from.name+"/"+peer, func(b *testing.B) {
				s, folder, f := from.stream(b), b.TempDir(), figures{}
				followSnapshots(s, func(number int, engine *library.Engine) {
					must(b, os.WriteFile(filepath.Join(folder, fmt.Sprint(number, ".txt")), edgeList(engine), 0o600))
				})
				for b.Loop() {
					var sum, count float64
					ours := followSnapshots(s, func(_ int, engine *library.Engine) {
						view, _ := engine.View("")
						sum, count = sum+view.Modularity(), count+1
					})
					theirs := runPython(b, "rerun.py", peer, folder)
					f.add("ms/snapshot", milliseconds(ours))
					f.add("modularity", sum/count)
					f.add("peer-ms/snapshot", theirs.Seconds*1000)
					f.add("peer-modularity", theirs.Modularity)
					f.add("ratio", theirs.Seconds/ours.Seconds())
				}
				f.report(b)
			})
		}
	}
}

// followSnapshots returns the mean time of all snapshots, the first included.
func followSnapshots(s *stream, atEveryTenth func(number int, engine *library.Engine)) time.Duration {
	f := newFeeder(s.path, library.Map)
	defer f.Close()
	took, done := time.Duration(0), 0
	for number, end := range s.snapshots {
		if took, done = took+f.settleOnce(end-done), end; number%10 == 5 {
			atEveryTenth(number, f.engine)
		}
	}
	return took / time.Duration(len(s.snapshots))
}

// edgeList numbers the linked nodes from 0.
func edgeList(engine *library.Engine) (lines []byte) {
	numbers := map[string]int{}
	for ends := range engine.Edges("") {
		for _, name := range ends {
			if _, known := numbers[name]; !known {
				numbers[name] = len(numbers)
			}
		}
		lines = fmt.Appendln(lines, numbers[ends[0]], numbers[ends[1]])
	}
	return lines
}

// peerResult is what a script in peers/ prints.
type peerResult struct {
	Seconds, Reading, Modularity float64
	Reader                       string
}

func runPython(b *testing.B, script string, args ...string) (result peerResult) {
	python := os.Getenv("PEERS_PYTHON")
	if python == "" {
		b.Skip("needs NetworKit and igraph: use make bench")
	}
	var log strings.Builder
	cmd := exec.Command(python, append([]string{filepath.Join("peers", script)}, args...)...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		b.Fatalf("%s: %v\n%s", script, err, &log)
	}
	must(b, json.Unmarshal(out, &result))
	return result
}
