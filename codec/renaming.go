package codec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/alpa/alpa"
)

const (
	ignoredOp = "ignore" // what Options.Ops gives a value that is no event
	otherOps  = "*"      // its key for all values that it does not name
)

// renaming turns the input's own words for ops and nodes into ours. Nil changes nothing.
type renaming struct {
	ops            map[string]string // by the value in lower case
	source, target string            // prefixes
}

func newRenaming(o Options) (*renaming, error) {
	if len(o.Ops) == 0 && o.SourcePrefix == "" && o.TargetPrefix == "" {
		return nil, nil
	}
	r := &renaming{ops: map[string]string{}, source: o.SourcePrefix, target: o.TargetPrefix}
	for _, value := range slices.Sorted(maps.Keys(o.Ops)) {
		op, folded := strings.ToLower(strings.TrimSpace(o.Ops[value])), strings.ToLower(strings.TrimSpace(value))
		if _, err := parseOp(op); err != nil && op != ignoredOp {
			return nil, fmt.Errorf("--op %s=%s names no op: put the input's value first, then add_edge, remove_edge, add_node, remove_node, tick or ignore", value, o.Ops[value])
		}
		if earlier, repeated := r.ops[folded]; repeated && earlier != op {
			return nil, fmt.Errorf("--op names %s twice, since letter case does not count: keep one", folded)
		}
		r.ops[folded] = op
	}
	return r, nil
}

// op returns our name for a value of the op field, or ErrEmpty if such records are ignored.
func (r *renaming) op(value string) (string, error) {
	if r == nil {
		return value, nil
	}
	return r.mappedOp(value)
}

func (r *renaming) mappedOp(value string) (string, error) {
	folded := strings.ToLower(value)
	name, mapped := r.ops[folded]
	if !mapped && !slices.Contains(opNames[:], folded) {
		name = r.ops[otherOps]
	}
	switch name {
	case "":
		return value, nil
	case ignoredOp:
		return "", ErrEmpty
	}
	return name, nil
}

// forListedNodes drops prefixes that differ, which would make two nodes of one that a file lists once.
func (r *renaming) forListedNodes(note func(string)) *renaming {
	if r == nil || r.source == r.target {
		return r
	}
	note("the file lists its nodes, so they keep their names: --source-prefix and --target-prefix apply to it only if they are the same")
	return &renaming{ops: r.ops}
}

// prefix takes a lone node for a source, unless it is written as a target already.
func (r *renaming) prefix(e alpa.Event) alpa.Event {
	lone := e.Op == alpa.AddNode || e.Op == alpa.RemoveNode
	if e.Source != "" && (!lone || r.target == "" || r.target == r.source || !strings.HasPrefix(e.Source, r.target)) {
		e.Source = r.source + e.Source
	}
	if e.Target != "" {
		e.Target = r.target + e.Target
	}
	return e
}
