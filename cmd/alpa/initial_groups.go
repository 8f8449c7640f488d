package main

import (
	"fmt"
	"strconv"

	"example.com/alpa/alpa"
)

// readGroups reads the communities of a warm start, in the order of their first nodes.
func readGroups(path string, notify func(string)) (groups []alpa.Group, err error) {
	f, err := openLines(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	f.notify = notify
	members, err := readLastLabels(f)
	if err != nil {
		return nil, err
	}
	numbers := map[[2]string]int{}
	for _, m := range members {
		if m.label == "" {
			continue
		}
		key := [2]string{m.graph, m.label}
		if numbers[key] == 0 {
			groups = append(groups, alpa.Group{Graph: m.graph})
			numbers[key] = len(groups)
		}
		group := &groups[numbers[key]-1]
		group.Nodes = append(group.Nodes, m.node)
	}
	if len(groups) == 0 {
		return nil, fmt.Errorf("%s puts no node in a community: give rows of a node and its label, or what alpa replay printed", f.name)
	}
	return groups, nil
}

// readLastLabels takes the ids that stand at the end of a result for labels.
func readLastLabels(f *lineFile) ([]labelled, error) {
	text, err := f.next()
	if text != nil && !f.isResult(text) {
		return readLabels(f, text)
	}
	var all labelling
	for ; text != nil; text, err = f.next() {
		line, err := f.parseResult(text)
		if err != nil {
			return nil, err
		}
		m := labelled{member: member{line.Graph, line.Node}}
		if line.Community != 0 {
			m.label = strconv.FormatInt(line.Community, 10)
		}
		if line.Type == membershipType {
			all.set(m)
		}
	}
	return all.members, err
}
