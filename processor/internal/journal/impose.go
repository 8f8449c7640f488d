package journal

import "example.com/alpa/alpa"

// Impose is the engine's.
func (w *Writer) Impose(groups []alpa.Group) []alpa.Step {
	op := appendNumber([]byte{opImpose}, int64(len(groups)))
	for _, group := range groups {
		op = appendNumber(appendText(op, group.Graph), int64(len(group.Nodes)))
		for _, node := range group.Nodes {
			op = appendText(op, node)
		}
	}
	return w.noteClosed(w.state.Engine.Impose(groups...), op)
}

func readGroups(in *cursor) (groups []alpa.Group) {
	for count := in.number(); count > 0 && !in.failed; count-- {
		group := alpa.Group{Graph: in.text()}
		for nodes := in.number(); nodes > 0 && !in.failed; nodes-- {
			group.Nodes = append(group.Nodes, in.text())
		}
		groups = append(groups, group)
	}
	return groups
}
