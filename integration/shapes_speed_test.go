package integration

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime/pprof"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	library "example.com/alpa/alpa"
)

// shapes write about n edges each. Events before s.built only set the scene.
var shapes = []struct {
	name  string
	write func(s *stream, n int)
}{
	{"star", func(s *stream, n int) {
		for leaf := 1; leaf <= n; leaf++ {
			s.add(library.AddEdge, 0, leaf)
		}
	}},
	{"flapping-edge", func(s *stream, n int) {
		for leaf := range n {
			s.add(library.AddEdge, leaf%2, 2+leaf)
		}
		s.built = s.events
		for range n / 2 {
			s.add(library.AddEdge, 0, 1)
			s.add(library.RemoveEdge, 0, 1)
		}
	}},
	{"sliding-path", func(s *stream, n int) {
		for u := range n {
			s.add(library.AddEdge, u, u+1)
		}
		s.built = s.events
		for u := range n / 2 {
			s.add(library.AddEdge, n+u, n+u+1)
			s.add(library.RemoveNode, u)
		}
	}},
	{"random", writeRandomGraph},
	{"giant-community", writeClique},
	{"hub-removal", func(s *stream, n int) {
		for u := 1; u <= n; u++ {
			if s.add(library.AddEdge, 0, u); u%2 == 0 {
				s.add(library.AddEdge, u-1, u)
			}
		}
		s.built = s.events
		s.add(library.RemoveNode, 0)
	}},
}

// writeClique grows a clique node by node, then takes an eighth of its edges away and brings them back.
func writeClique(s *stream, edges int) {
	var pairs [][2]int
	for u := 1; len(pairs) < edges; u++ {
		for v := range u {
			s.add(library.AddEdge, u, v)
			pairs = append(pairs, [2]int{u, v})
		}
	}
	chosen := rand.New(rand.NewPCG(1, 0)).Perm(len(pairs))[:edges/8]
	for _, op := range []library.Op{library.RemoveEdge, library.AddEdge} {
		for _, i := range chosen {
			s.add(op, pairs[i][0], pairs[i][1])
		}
	}
}

// writeRandomGraph links random pairs, ten to a node, and then replaces the oldest quarter.
func writeRandomGraph(s *stream, edges int) {
	r, nodes, linked := rand.New(rand.NewPCG(1, 0)), edges/10, map[[2]int]bool{}
	var pairs [][2]int
	for len(pairs) < edges+edges/4 {
		if pair := [2]int{r.IntN(nodes), r.IntN(nodes)}; pair[0] < pair[1] && !linked[pair] {
			linked[pair], pairs = true, append(pairs, pair)
		}
	}
	for i, pair := range pairs {
		if s.add(library.AddEdge, pair[0], pair[1]); i >= edges {
			s.add(library.RemoveEdge, pairs[i-edges][0], pairs[i-edges][1])
		}
	}
}

// BenchmarkShapes sets the cost of an awkward graph, for each edge added or removed, beside that of an LFR stream of its size.
// A run is cut off at six times that usual cost, and is not repeated.
func BenchmarkShapes(b *testing.B) {
	const cutOff, leastLimit = 6, 2 * time.Second
	for _, size := range []struct {
		name  string
		edges int
		usual source
	}{{"100k", 100_000, lfr100k}, {"1M", 1_000_000, lfr1M}} {
		var usual float64 // in nanoseconds
		for _, shape := range shapes {
			b.Run(shape.name+"/"+size.name, func(b *testing.B) {
				n, f := max(scaled(b, size.edges), 1000), figures{}
				s := source{name: b.Name(), write: func(_ *testing.B, s *stream) { shape.write(s, n) }}.stream(b)
				touched := max(s.events-s.built, n) // removing the hub is one event
				if usual == 0 {
					usual = usualCost(b, size.usual.stream(b))
				}
				run := shapeRun{s.path, s.built, s.events - s.built, max(leastLimit, time.Duration(cutOff*usual*float64(max(s.built, touched))))}
				var last shapeResult
				for b.Loop() {
					if last.CutOff {
						continue
					}
					last = run.inOwnProcess(b)
					cost := float64(last.Took) / float64(touched)
					if last.CutOff {
						b.Logf("CUT OFF after %v, at event %d of %d, of which %d set the scene: the cost is a lower bound", run.Limit.Round(time.Second/10), last.Done, s.events, s.built)
					} else {
						f.add("communities", float64(last.Communities))
					}
					f.add("ns/edge", cost)
					f.add("ratio", cost/usual)
					f.add("longest-apply-ms", milliseconds(last.Longest))
				}
				f.add("usual-ns/edge", usual)
				f.report(b)
			})
		}
	}
}

func usualCost(b *testing.B, s *stream) float64 {
	var costs []float64
	for range plannedRounds(b) {
		costs = append(costs, float64(shapeRun{Path: s.path, Events: s.events, Limit: time.Hour}.inOwnProcess(b).Took)/float64(s.events))
	}
	return median(costs)
}

// shapeRun takes place in a copy of this program, since nothing else can end a step that goes on for too long.
type shapeRun struct {
	Path          string
	Scene, Events int
	Limit         time.Duration // for each of the two
}

type shapeResult struct {
	Done, Communities int
	Took, Longest     time.Duration
	CutOff            bool
}

const shapeVariable = "BENCH_SHAPE_RUN"

func (run shapeRun) inOwnProcess(b *testing.B) (result shapeResult) {
	cmd := exec.Command(sure(os.Executable()))
	cmd.Env, cmd.Stderr = append(os.Environ(), shapeVariable+"="+string(sure(json.Marshal(run)))), os.Stderr
	out, err := cmd.Output()
	must(b, cmp.Or(err, json.Unmarshal(out, &result)))
	return result
}

// init turns the copy aside before TestMain starts a broker.
func init() {
	var run shapeRun
	if json.Unmarshal([]byte(os.Getenv(shapeVariable)), &run) == nil {
		run.printAndExit()
	}
}

// printAndExit also writes a processor profile, if BENCH_PROFILE names a file.
func (run shapeRun) printAndExit() {
	if path := os.Getenv("BENCH_PROFILE"); path != "" {
		sure(0, pprof.StartCPUProfile(sure(os.Create(path))))
	}
	var done, longest atomic.Int64
	var exiting sync.Mutex
	exit := func(result shapeResult) {
		exiting.Lock()
		result.Done, result.Longest = int(done.Load()), time.Duration(longest.Load())
		pprof.StopCPUProfile()
		sure(0, json.NewEncoder(os.Stdout).Encode(result))
		os.Exit(0)
	}
	f := newFeeder(run.Path, library.Map)
	f.afterStep = func(took time.Duration) {
		if done.Add(1); int64(took) > longest.Load() {
			longest.Store(int64(took))
		}
	}
	limit := time.AfterFunc(run.Limit, func() { exit(shapeResult{Took: run.Limit, CutOff: true}) })
	f.settleEach(run.Scene)
	limit.Reset(run.Limit)
	took := f.settleEach(run.Events)
	exit(shapeResult{Took: took, Communities: f.engine.Stats().Communities})
}
