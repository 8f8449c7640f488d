package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// Go lets a heap double between two collections. A graph is mostly arcs, which
	// cost a collection nothing, so a large one is better off with less room.
	usualRoom   = 64 << 20
	leastGrowth = 15 // percent
)

// paceCollector sets the heap's room anew after each collection, unless GOGC does.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*usualRoom/(live[0].Value.Uint64()+1), leastGrowth), 100)))
	runtime.AddCleanup(new(*byte), func(struct{}) { paceCollector() }, struct{}{})
}
