package score_test

import (
	"fmt"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/alpa/score"
)

func Example() {
	var edges []score.Edge
	for _, ends := range []string{"ab", "bc", "ca", "cx", "xy", "yz", "zx"} {
		edges = append(edges, score.Edge{Source: ends[:1], Target: ends[1:], Weight: 1})
	}
	truth := map[string]int64{"a": 1, "b": 1, "c": 1, "x": 2, "y": 2, "z": 2}
	found := map[string]int64{"a": 8, "b": 8, "c": 5, "x": 5, "y": 5, "z": 5}

	fmt.Printf("modularity %.3f\n", score.Modularity(slices.Values(edges), found, 1))
	fmt.Printf("NMI %.3f\n", score.NMI(truth, found))
	fmt.Printf("moved %.3f\n", score.Moved(truth, found))
	// Output:
	// modularity 0.122
	// NMI 0.479
	// moved 0.167
}

func ExampleLifeCycle() {
	steps, err := generate.DefaultStory().Steps()
	if err != nil {
		panic(err)
	}
	engine, err := alpa.New(alpa.Options{})
	if err != nil {
		panic(err)
	}
	var life score.LifeCycle
	for step := range steps {
		found, err := engine.Apply(step.Events...)
		if err != nil {
			panic(err)
		}
		life.Plant(step.Planted...)
		life.Observe(found...)
	}
	tally := life.Tally(alpa.Birth, alpa.Death, alpa.Split, alpa.Merge)
	fmt.Println("precision", tally.Precision(), "recall", tally.Recall())
	// Output: precision 1 recall 1
}
