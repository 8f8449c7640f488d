package codec

import "strings"

// smallIDs bounds the table for nodes that are named by numbers, to 16 MiB.
const smallIDs = 1 << 22

type nodeName struct{ graph, name string }

// nodeNames numbers the nodes of all snapshots from 0.
type nodeNames struct {
	list   []nodeName
	byName map[nodeName]uint32
	byID   []uint32 // the number plus 1; most data sets have small ids, which need no hashing
}

func (n *nodeNames) number(graph, name string) uint32 {
	if id, ok := smallNumber(name); ok && id < smallIDs && graph == "" && (name[0] != '0' || name == "0") {
		if id >= len(n.byID) {
			n.byID = append(n.byID, make([]uint32, id+1-len(n.byID))...)
		}
		if n.byID[id] == 0 {
			n.byID[id] = n.add(graph, name) + 1
		}
		return n.byID[id] - 1
	}
	number, known := n.byName[nodeName{graph, name}]
	if !known {
		if n.byName == nil {
			n.byName = map[nodeName]uint32{}
		}
		number = n.add(graph, name)
		n.byName[n.list[number]] = number
	}
	return number
}

// add clones the names, which would otherwise keep whole files in memory.
func (n *nodeNames) add(graph, name string) uint32 {
	n.list = append(doubled(n.list), nodeName{strings.Clone(graph), strings.Clone(name)})
	return uint32(len(n.list) - 1)
}
