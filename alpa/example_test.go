package alpa_test

import (
	"fmt"
	"log"

	"example.com/alpa/alpa"
)

func Example() {
	engine, err := alpa.New(alpa.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, edge := range [][2]string{
		{"ann", "bob"}, {"bob", "cy"}, {"cy", "ann"},
		{"dee", "eve"}, {"eve", "fay"}, {"fay", "dee"},
		{"ann", "dee"},
	} {
		steps, err := engine.Apply(alpa.Event{Op: alpa.AddEdge, Source: edge[0], Target: edge[1], Weight: 1})
		if err != nil {
			log.Fatal(err)
		}
		for _, step := range steps {
			for _, change := range step.Changes {
				fmt.Println("step", step.Number, change.Type, "of community", change.Community)
			}
		}
	}
	for node, community := range engine.Memberships("") {
		fmt.Println(node, community)
	}
	// Output:
	// step 2 birth of community 1
	// step 5 birth of community 2
	// ann 1
	// bob 1
	// cy 1
	// dee 2
	// eve 2
	// fay 2
}
