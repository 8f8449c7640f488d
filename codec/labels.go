package codec

import (
	"cmp"
	"fmt"
	"strings"
)

// nodeLabels names the nodes of a file that gives them both ids and labels.
type nodeLabels struct {
	byLabel bool
	labels  map[string]string // by id
	ids     map[string]string // by label
}

// declare fails if two nodes would become one. A node without a label keeps its id.
func (n *nodeLabels) declare(id, label string) error {
	if !n.byLabel {
		return nil
	}
	if n.labels == nil {
		n.labels, n.ids = map[string]string{}, map[string]string{}
	}
	id, label = strings.Clone(id), strings.Clone(cmp.Or(label, id))
	if other, taken := n.ids[label]; taken && other != id {
		return fatal{fmt.Errorf("nodes %s and %s would both be named %s: leave out --field node, or name an attribute that tells them apart", quote(other), quote(id), quote(label))}
	}
	n.labels[id], n.ids[label] = label, id
	return nil
}

// name sets *err for a node that should have a label and has not been declared.
func (n *nodeLabels) name(id string, err *error) string {
	if !n.byLabel {
		return id
	}
	label, declared := n.labels[id]
	if !declared {
		*err = fmt.Errorf("node %s is not listed before its edge, so it has no name: list it first, or leave out --field node", quote(id))
	}
	return label
}
