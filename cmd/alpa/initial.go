package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor"
)

type initialFlags struct {
	Initial            string `placeholder:"FILE" help:"Graph to start from, loaded as one step before the input. A known application passes over it."`
	InitialCommunities string `placeholder:"FILE" help:"Communities of that graph from another tool: rows of a node and its label, or the output of replay."`
}

// Validate keeps to files, since a worker may have to read them twice.
func (f initialFlags) Validate() error {
	switch {
	case f.Initial == "" && f.InitialCommunities != "":
		return errors.New("--initial-communities needs the graph that they belong to: give --initial too")
	case f.Initial == "-" || f.InitialCommunities == "-":
		return errors.New("a warm start cannot read standard input: name a file")
	}
	return nil
}

// loader returns nil if there is no warm start. Only --on-error skip passes bad records, since a start is not repeated.
func (f initialFlags) loader(reading inputFlags, sumRepeats bool, notify func(string)) func(context.Context) (processor.Initial, error) {
	if f.Initial == "" {
		return nil
	}
	return func(ctx context.Context) (initial processor.Initial, err error) {
		options, err := reading.options()
		if err != nil {
			return initial, err
		}
		options.SumRepeats, options.Notify = sumRepeats, notify
		if f.InitialCommunities != "" {
			if initial.Groups, err = readGroups(f.InitialCommunities, notify); err != nil {
				return initial, fmt.Errorf("--initial-communities: %w", err)
			}
		}
		if initial.Events, err = readInitial(ctx, f.Initial, optionsThatFit(f.Initial, options), reading.OnError == string(processor.Skip)); err != nil {
			return initial, fmt.Errorf("--initial: %w", err)
		}
		return initial, f.checkOverlap(initial, notify)
	}
}

func readInitial(ctx context.Context, path string, options codec.Options, skipBad bool) (events []alpa.Event, err error) {
	files, err := codec.Open([]string{path}, nil, options)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	var skipped int64
	for ctx.Err() == nil {
		record, err := files.Read(events)
		switch _, bad := errors.AsType[*codec.RecordError](err); {
		case bad && skipBad:
			skipped++
		case bad:
			return nil, fmt.Errorf("%w (pass it with --on-error skip)", err)
		case errors.Is(err, io.EOF) && len(events) == 0:
			return nil, fmt.Errorf("%s has no valid event: check the file, or leave the flag out", path)
		case errors.Is(err, io.EOF):
			if skipped > 0 {
				options.Notify(fmt.Sprintf("%s: skipped %s", path, count(skipped, "bad record")))
			}
			return events, nil
		case err != nil:
			return nil, err
		}
		events = record.Events
	}
	return nil, ctx.Err()
}

// checkOverlap says how far the two files name different nodes, as when one counts from 0 and the other from 1.
func (f initialFlags) checkOverlap(initial processor.Initial, notify func(string)) error {
	if len(initial.Groups) == 0 {
		return nil
	}
	nodes := map[[2]string]bool{}
	for _, e := range initial.Events {
		if e.Op == alpa.AddEdge || e.Op == alpa.AddNode {
			nodes[[2]string{e.Graph, e.Source}], nodes[[2]string{e.Graph, cmp.Or(e.Target, e.Source)}] = true, true
		}
	}
	var listed, known int64
	for _, group := range initial.Groups {
		for _, node := range group.Nodes {
			if listed++; nodes[[2]string{group.Graph, node}] {
				known++
			}
		}
	}
	if known == 0 {
		return fmt.Errorf("--initial-communities: %s names no node of %s, but such as %.40q: write the names as the results do, with any prefix", f.InitialCommunities, f.Initial, initial.Groups[0].Nodes[0])
	}
	if known < listed {
		notify(fmt.Sprintf("%s: passing over %s that the graph lacks", f.InitialCommunities, count(listed-known, "node")))
	}
	if unlisted := int64(len(nodes)) - known; unlisted > 0 {
		notify(fmt.Sprintf("%s: the method places %s that the file leaves out", f.InitialCommunities, count(unlisted, "node")))
	}
	return nil
}
