package journal

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Claim returns the record by which a shard asks for a graph.
func Claim(graph string, shard int32) []byte {
	return seal(appendText(begin(nil, kindClaim, int64(shard)), graph))
}

// Terms are what all shards of an application share. Those without flags, which a reset writes, void the earlier ones.
type Terms struct {
	Flags      []string
	Partitions map[string]int32 // of each input topic, when it was first read
}

// Encode returns the terms as a record.
func (t Terms) Encode() []byte {
	b := appendText(begin(nil, kindTerms), strings.Join(t.Flags, " "))
	for _, topic := range slices.Sorted(maps.Keys(t.Partitions)) {
		b = appendNumber(appendText(b, topic), int64(t.Partitions[topic]))
	}
	return seal(b)
}

// ReadShared reads a record of the topic of graphs, and calls the function for its kind.
func ReadShared(value string, onClaim func(graph string, shard int32), onTerms func(Terms)) error {
	kind, in, err := unseal(value)
	switch {
	case err != nil:
		return err
	case kind == kindClaim:
		if shard, graph := int32(in.number()), in.text(); !in.failed {
			onClaim(strings.Clone(graph), shard)
			return nil
		}
	case kind == kindTerms:
		t := Terms{strings.Fields(strings.Clone(in.text())), map[string]int32{}}
		for in.rest != "" {
			topic := strings.Clone(in.text())
			t.Partitions[topic] = int32(in.number())
		}
		if !in.failed {
			onTerms(t)
			return nil
		}
	}
	return fmt.Errorf("it is %w", ErrDamaged)
}
