package generate_test

import (
	"fmt"

	"example.com/alpa/alpa/generate"
)

func Example() {
	steps, err := generate.DefaultStory().Steps()
	if err != nil {
		panic(err)
	}
	for step := range steps {
		// An engine takes each step in one call: engine.Apply(step.Events...).
		fmt.Printf("%s: %d nodes\n", step.Caption, len(step.Truth()))
	}
	// Output:
	// 1000 people start out in 9 communities: 1000 nodes
	// 112 newcomers form a community of their own: 1112 nodes
	// 50 newcomers join a community of 99: 1162 nodes
	// 41 people leave a community of 124: 1121 nodes
	// all 99 members of a community leave: 1022 nodes
	// a community of 110 falls out, 61 against 49: 1022 nodes
	// communities of 116 and 100 mingle until they are one: 1022 nodes
}
