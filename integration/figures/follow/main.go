//go:build unix

// Command follow plays files through the engine for the figures. For each snapshot it
// prints a JSON line with what changed, and with what replay cannot tell: the time it took.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"syscall"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

var (
	method  = flag.String("method", "map", "map, modularity or paper")
	records = flag.Int("records", 1, "steps of the input that make a snapshot; 0 for all")
	feed    = flag.String("feed", "shuffled", "a snapshot's events one by one, shuffled or ordered; or whole, as one step")
	limit   = flag.Int("snapshots", math.MaxInt, "stop after this many")
	seed    = flag.Uint64("seed", 1, "of the shuffle and the engine")
)

type report struct {
	Seconds     float64           `json:"seconds"`
	Memberships map[string]int64  `json:"memberships"` // the changed ones; 0 for none, or removed
	Changes     []alpa.ChangeType `json:"changes"`
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := follow(flag.Args()); err != nil {
		log.Fatal("follow: ", err)
	}
}

func follow(paths []string) error {
	files, err := codec.Open(paths, os.Stdin, codec.Options{})
	if err != nil {
		return err
	}
	defer files.Close()
	engine, err := alpa.New(alpa.Options{Method: alpa.Method(*method), Seed: *seed})
	if err != nil {
		return err
	}
	random, out := rand.New(rand.NewPCG(*seed, 0)), json.NewEncoder(os.Stdout)
	for range *limit {
		events, more, err := readSnapshot(files)
		if !more {
			return err
		}
		if *feed == "shuffled" {
			random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
		}
		r, err := play(engine, events)
		if err != nil {
			return err
		}
		if err := out.Encode(r); err != nil {
			return err
		}
	}
	return nil
}

func readSnapshot(files *codec.Reader) (events []alpa.Event, found bool, err error) {
	for steps := 0; *records == 0 || steps < *records; {
		record, err := files.Read(events)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, false, err
		}
		if events, found = record.Events, true; !record.More {
			steps++
		}
	}
	return events, found, nil
}

func play(engine *alpa.Engine, events []alpa.Event) (report, error) {
	r := report{Memberships: map[string]int64{}, Changes: []alpa.ChangeType{}}
	perStep := 1
	if *feed == "whole" {
		perStep = max(len(events), 1)
	}
	start := processorTime()
	for record := range slices.Chunk(events, perStep) {
		steps, err := engine.Apply(record...)
		if err != nil {
			return r, err
		}
		for _, step := range steps {
			for _, m := range step.Memberships {
				r.Memberships[m.Node] = m.Community
			}
			for _, c := range step.Changes {
				r.Changes = append(r.Changes, c.Type)
			}
		}
	}
	r.Seconds = (processorTime() - start).Seconds()
	return r, nil
}

// processorTime, unlike the clock, hardly depends on what else the machine is doing.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
