package alpa

import (
	"errors"
	"fmt"
	"math"
	"time"
	"unicode/utf8"
)

// Op is what an [Event] does to its graph.
type Op uint8

// The five operations. Their numbers are stored in journals.
const (
	AddEdge    Op = iota // adds an edge and its ends, or changes its weight
	RemoveEdge           // removes the edge with the ID, or else all edges between the ends
	AddNode              // adds the node in Source
	RemoveNode           // removes the node in Source with its edges
	Tick                 // advances time and reviews every community that has changed
)

// Limits on one event.
const (
	MaxIDBytes = 1024 // for the name of a node, an edge or a graph
	MaxWeight  = 1e30
)

// Event is one change to one graph.
type Event struct {
	Op     Op
	Graph  string    // empty for the default graph
	Source string    // one end of an edge, or the node of AddNode and RemoveNode
	Target string    // the other end
	ID     string    // optional; edges with different IDs between the same nodes add up
	Weight float64   // of AddEdge, usually 1; an edge of weight 0 links nothing
	Time   time.Time // optional
}

// The times whose distance fits 64 bits of nanoseconds from 1970, with room for windows.
const (
	earliestSecond = -8520336000 // 1700-01-01
	latestSecond   = 7258118400  // 2200-01-01
)

// Validate says why the engine would refuse the event, or returns nil.
func (e *Event) Validate() error {
	switch e.Op {
	case AddEdge:
		if e.Source == "" || e.Target == "" {
			return errors.New("an edge needs both a source and a target")
		}
		if !(e.Weight >= 0 && e.Weight <= MaxWeight) {
			return weightError(e.Weight)
		}
	case RemoveEdge:
		if e.ID == "" && (e.Source == "" || e.Target == "") {
			return errors.New("removing an edge needs its id, or both a source and a target")
		}
	case AddNode, RemoveNode:
		if e.Source == "" {
			return errors.New("adding or removing a node needs the node's id")
		}
	case Tick:
	default:
		return fmt.Errorf("unknown op %d: use one of the five Op constants", e.Op)
	}
	if second := e.Time.Unix(); (second < earliestSecond || second >= latestSecond) && !e.Time.IsZero() {
		return fmt.Errorf("time in the year %d is outside 1700 to 2199: check its unit", e.Time.Year())
	}
	if len(e.Graph)+len(e.Source)+len(e.Target)+len(e.ID) <= MaxIDBytes && isASCII(e.Source) && isASCII(e.Target) && isASCII(e.Graph) && isASCII(e.ID) {
		return nil
	}
	return validateIDs(e.Graph, e.Source, e.Target, e.ID)
}

func isASCII(s string) bool {
	var bits byte
	for i := range len(s) {
		bits |= s[i]
	}
	return bits < utf8.RuneSelf
}

func validateIDs(ids ...string) error {
	for _, id := range ids {
		if len(id) > MaxIDBytes {
			return fmt.Errorf("id %.20q... has %d bytes and the limit is %d: shorten or hash it", id, len(id), MaxIDBytes)
		}
		if !utf8.ValidString(id) {
			return fmt.Errorf("id %.40q is not UTF-8: convert it, or write binary ids in hex", id)
		}
	}
	return nil
}

func weightError(w float64) error {
	switch {
	case math.IsNaN(w) || math.IsInf(w, 0):
		return fmt.Errorf("weight %v is not a finite number: give one from 0 to %g", w, MaxWeight)
	case w < 0:
		return fmt.Errorf("weight %v is negative: a weight is the strength of a tie, so leave such edges out or shift the scale above 0", w)
	default:
		return fmt.Errorf("weight %v is above the limit of %g: use a larger unit", w, MaxWeight)
	}
}
