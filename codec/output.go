package codec

import (
	"encoding/json"
	"fmt"
	"strings"

	"example.com/alpa/alpa"
)

// AppendMembership writes a membership of step s as JSON, without a newline.
func AppendMembership(dst []byte, s *alpa.Step, m alpa.Membership) []byte {
	dst = appendString(append(dst, `{"type":"membership","node":`...), m.Node)
	if m.Removed {
		dst = append(dst, `,"community":null,"removed":true`...)
	} else {
		dst = appendCommunity(dst, `,"community":`, m.Community)
	}
	return appendStep(appendCommunity(dst, `,"previous":`, m.Previous), s)
}

// AppendMembershipKey writes the Kafka key of a node's memberships: the node
// itself in the default graph, and {"graph":"g","node":"n"} in a named one.
// A node that could be mistaken for the second form gets that form too.
func AppendMembershipKey(dst []byte, graph, node string) []byte {
	const opening = `{"graph":`
	if graph == "" && !strings.HasPrefix(node, opening) {
		return append(dst, node...)
	}
	dst = appendString(append(dst, opening...), graph)
	return append(appendString(append(dst, `,"node":`...), node), '}')
}

// AppendChange writes a life-cycle event of step s as JSON, without a newline.
func AppendChange(dst []byte, s *alpa.Step, c *alpa.Change) []byte {
	dst = appendString(append(dst, `{"type":`...), string(c.Type))
	dst = appendCommunity(dst, `,"community":`, c.Community)
	dst = appendSizes(dst, `,"from":[`, c.From)
	dst = appendSizes(dst, `,"into":[`, c.Into)
	dst = append(dst, `,"hubs":[`...)
	for i, hub := range c.Hubs {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendString(dst, hub)
	}
	return appendStep(appendInt(dst, `],"seq":`, c.Seq), s)
}

// ParseChange reads what [AppendChange] wrote.
func ParseChange(value []byte) (graph string, step int64, c alpa.Change, err error) {
	var parsed struct {
		alpa.Change
		Graph string
		Step  int64
	}
	if err := json.Unmarshal(value, &parsed); err != nil {
		return "", 0, c, fmt.Errorf("%s is not a life-cycle event (%w): read the communities topic", quote(string(value)), err)
	}
	switch parsed.Type {
	case alpa.Birth, alpa.Death, alpa.Split, alpa.Merge, alpa.Grow, alpa.Shrink:
		return parsed.Graph, parsed.Step, parsed.Change, nil
	}
	return "", 0, c, fmt.Errorf("type %s is not a life-cycle event: read the communities topic", quote(string(parsed.Type)))
}

func appendCommunity(dst []byte, key string, id int64) []byte {
	if id == 0 {
		return append(append(dst, key...), "null"...)
	}
	return appendInt(dst, key, id)
}

func appendSizes(dst []byte, opening string, sizes []alpa.Size) []byte {
	dst = append(dst, opening...)
	for i, size := range sizes {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendInt(dst, `{"community":`, size.Community)
		dst = append(appendInt(dst, `,"size":`, int64(size.Size)), '}')
	}
	return append(dst, ']')
}

// appendStep writes the fields that end every result.
func appendStep(dst []byte, s *alpa.Step) []byte {
	dst = appendTime(appendInt(dst, `,"step":`, s.Number), s.Time)
	return append(appendUnlessEmpty(dst, `,"graph":`, s.Graph), '}')
}
