// Command quality measures how well the engine detects, beside reruns from scratch, and prints Markdown tables.
// The engine settles after every event, and changes come in random order.
package main

import (
	"flag"
	"fmt"
	"log"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"
)

var (
	dataDir  = flag.String("data", "../shared/data", "folder of the public graphs")
	cacheDir = flag.String("cache", ".cache/quality", "folder for the peers' results")
	python   = flag.String("python", "python3", "a Python that has igraph")
	seeds    = flag.Int("seeds", 5, "seeds to take the mean over")
	only     = flag.String("only", "", "pattern for the tables to print")
)

func main() {
	flag.Parse()
	for _, table := range []struct {
		name  string
		print func()
	}{
		{"modularity", modularityTable}, {"dblp", dblpTable}, {"stability", stabilityTable}, {"labelled", labelledTable}, {"lfr", lfrTable},
		{"sparse", sparseTable}, {"granell", granellTable}, {"stories", storyTable}, {"drift", driftTable}, {"shapes", shapeTable},
		{"paper", paperTable},
	} {
		if regexp.MustCompile(*only).MatchString(table.name) {
			table.print()
			fmt.Println()
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// means averages each of the figures that measure returns over the seeds from 1 on.
func means(measure func(seed uint64) []float64) []float64 {
	runs := make([][]float64, *seeds)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range runs {
		group.Go(func() error {
			runs[i] = measure(uint64(i + 1))
			return nil
		})
	}
	check(group.Wait())
	sums := make([]float64, len(runs[0]))
	for _, run := range runs {
		for i, figure := range run {
			sums[i] += figure / float64(len(runs))
		}
	}
	return sums
}

func heading(columns ...string) {
	fmt.Printf("| %s |\n%s|\n", strings.Join(columns, " | "), strings.Repeat("|---", len(columns)))
}
