// Package codec turns bytes into graph events, and results into bytes.
//
// A [Decoder] reads the values of a topic and a [Reader] reads files. Both
// return only events that pass [alpa.Event.Validate]. The strings in those
// events share memory with the input and stay valid for ever, so clone the
// ones that you keep for long. The Append functions write JSON.
// docs/formats.md and docs/files.md describe every format.
package codec

import (
	"errors"
	"fmt"

	"example.com/alpa/alpa"
)

// Limits on one record. A snapshot's difference is not bound by them.
const (
	MaxRecordBytes  = 64 << 20
	MaxRecordEvents = 1_000_000
)

// Options say how to read input. The zero value recognises it by content.
type Options struct {
	// Format is "json", "debezium", "lines" (the paper's tool) or "edges"; "" and "auto" go by content.
	// Files may also be "array", "gephi", "gml", "graphml", "pajek" or "mtx".
	Format string
	// Fields maps source, target, node, weight, time, id, op or graph to a
	// dotted JSON path or a column heading.
	Fields map[string]string
	// Ops maps the input's values of op, in any letter case, to the five ops or to
	// "ignore". The key "*" stands for all other values.
	Ops map[string]string
	// SourcePrefix and TargetPrefix begin the names of the two ends of each edge.
	SourcePrefix, TargetPrefix string
	// Registry, if set, has the schemas of a topic's Avro, Protobuf and JSON Schema.
	Registry *Registry
	// Columns names the columns of a file without a heading. "-" skips one,
	// and those after the last are ignored.
	Columns []string
	// Snapshots makes each file a whole graph, as the files of a folder always are.
	Snapshots bool
	// SumRepeats adds up an edge that one snapshot lists several times, and
	// makes a captured row remove its edge before it sets it.
	SumRepeats bool
	// Sort orders the records of all files by time, through a temporary file if they are many.
	Sort bool
	// Dates is "day-first" or "month-first", for dates such as 03/04/2024.
	Dates string
	// NegativeWeights is "zero" or "absolute"; otherwise they are refused.
	NegativeWeights string
	// Notify, if set, gets one-line notes on how the input was read.
	Notify func(string)
}

// Record is the events of one topic value, line, row or snapshot.
type Record struct {
	Events []alpa.Event
	More   bool // the step goes on in the next record
}

// ErrEmpty is returned for a tombstone, or a value with only blanks and
// comments. It is no step and no fault.
var ErrEmpty = errors.New("the record is empty")

// RecordError is one bad record in a file. Reading can go on after it.
type RecordError struct {
	File string
	Line int
	Text string // the record; empty if it is over the limit
	Err  error
}

// Error returns "file:line: cause: remedy".
func (e *RecordError) Error() string { return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err) }

// Unwrap returns the cause.
func (e *RecordError) Unwrap() error { return e.Err }

var (
	errTooLong       = fmt.Errorf("the record is over the limit of %d MiB: split it into several", MaxRecordBytes>>20)
	errTooManyEvents = fmt.Errorf("the record is over the limit of %d events: split it into several", MaxRecordEvents)
)
