package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/alpa/alpa"
)

// sketchCells are the modularity and the share moved of the sketch, a plain
// prototype of the guarded method, on the same events as the engine gets.
func sketchCells(series []graph) string {
	if _, err := os.Stat(*sketchDir); err != nil {
		return "absent | absent"
	}
	program := must(filepath.Abs(filepath.Join(*cacheDir, "sketch")))
	build := exec.Command("go", "build", "-o", program, ".")
	build.Dir, build.Stderr = *sketchDir, os.Stderr
	check(build.Run())
	figures := means(func(seed uint64) []float64 {
		var input bytes.Buffer
		var last graph
		random := rand.New(rand.NewPCG(seed, 0))
		for _, next := range series {
			for _, e := range changes(last, next, random) {
				fmt.Fprintln(&input, map[bool]string{true: "+", false: "-"}[e.Op == alpa.AddEdge], e.Source, e.Target)
			}
			input.WriteString("!\n")
			last = next
		}
		run := exec.Command(program, "-coarse", fmt.Sprint("-seed=", seed))
		run.Stdin = &input
		lines := strings.Split(string(must(run.Output())), "\n")
		c := courseOf(series, func(i int) partition {
			p := partition{}
			for _, field := range strings.Fields(lines[i])[1:] {
				node, community, _ := strings.Cut(field, ":")
				p[node] = must(strconv.ParseInt(community, 10, 64))
			}
			return p
		})
		return []float64{c.modularity, c.moved}
	})
	return fmt.Sprintf("%.4f | %.2f%%", figures[0], 100*figures[1])
}
