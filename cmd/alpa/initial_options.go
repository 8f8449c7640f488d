package main

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

// optionalFields tell whether an event has a field. A wrong name for one causes no error, only its loss.
var optionalFields = map[string]func(alpa.Event) bool{
	"weight": func(e alpa.Event) bool { return e.Op == alpa.AddEdge && e.Weight != 1 },
	"time":   func(e alpa.Event) bool { return !e.Time.IsZero() },
	"op":     func(e alpa.Event) bool { return e.Op != alpa.AddEdge },
	"graph":  func(e alpa.Event) bool { return e.Graph != "" },
}

// optionsThatFit drops the flags that describe the input's layout, as far as the file has another.
func optionsThatFit(path string, given codec.Options) codec.Options {
	if !isRegular(path) {
		return given
	}
	plain := given
	plain.Format, plain.Fields, plain.Columns = "", nil, nil
	events := firstEvents(path, given)
	if len(events) == 0 && len(firstEvents(path, plain)) > 0 {
		given.Notify(path + ": read without --format, --field and --columns, which do not fit it")
		return plain
	}
	for _, field := range slices.Sorted(maps.Keys(optionalFields)) {
		name, has := given.Fields[field], optionalFields[field]
		if name == "" || name == "-" || slices.ContainsFunc(events, has) {
			continue
		}
		usual := given
		usual.Fields = maps.Clone(given.Fields)
		if delete(usual.Fields, field); slices.ContainsFunc(firstEvents(path, usual), has) {
			given.Notify(fmt.Sprintf("%s: read without --field %s=%s, since it has that field under the usual name", path, field, name))
			given = usual
		}
	}
	return given
}

// firstEvents stops at a bad record, and leaves it to be reported when the file is read in earnest.
func firstEvents(path string, o codec.Options) (events []alpa.Event) {
	const enoughEdges = 100
	o.Notify = nil
	files, err := codec.Open([]string{path}, nil, o)
	if err != nil {
		return nil
	}
	defer files.Close()
	for edges := 0; edges < enoughEdges; {
		record, err := files.Read(events)
		if err != nil {
			break
		}
		for _, e := range record.Events[len(events):] {
			if e.Op == alpa.AddEdge {
				edges++
			}
		}
		events = record.Events
	}
	return events
}

// isRegular tells a file that can be read twice from a pipe.
func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
