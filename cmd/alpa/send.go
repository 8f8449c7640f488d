package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor"
)

type sendCommand struct {
	Files   []string `arg:"" name:"file" sep:"none" help:"Files, a folder of snapshots, or - for standard input."`
	Topic   string   `required:"" help:"Created with one partition if it is missing."`
	Repeats string   `default:"set" enum:"set,sum" help:"As the worker has it, set or sum. It matters for an edge listed twice in a snapshot, and for change data."`

	Kafka   requiredClusterFlags `embed:"" group:"kafka"`
	Reading fileFlags            `embed:"" group:"input"`
}

func (*sendCommand) Help() string {
	return `Each line, row or snapshot becomes one step, as JSON keyed by graph.

Example:

	alpa send edges.csv --brokers localhost:9092 --topic graph-events`
}

func (c *sendCommand) Run(ctx context.Context) error {
	start := time.Now()
	cluster, err := c.Kafka.cluster(warn)
	if err != nil {
		return err
	}
	files, err := c.Reading.open(c.Files, c.Repeats == "sum")
	if err != nil {
		return err
	}
	sender, err := processor.NewSender(ctx, cluster, c.Topic)
	if err != nil {
		return err
	}
	defer sender.Close()

	s := &shipment{sender: sender, flags: c.Reading.inputFlags}
	stopProgress := showProgress(func() string { return bar(files) + count(s.events.Load(), "event") })
	err = s.send(ctx, files)
	if stopProgress(); err != nil {
		return err
	}
	text := fmt.Sprintf("sent %s in %s to %s in %v", count(s.events.Load(), "event"), count(s.records, "record"), c.Topic, elapsed(start))
	if s.bad > 0 {
		text += "; " + count(s.bad, "bad record")
	}
	note("%s", text)
	return requireValid(s.records, s.bad)
}

// requireValid makes input of which nothing could be used a failure, not an empty result.
func requireValid(valid, bad int64) error {
	if valid == 0 && bad > 0 {
		return errors.New("no record was valid: check --format, --field and --columns")
	}
	return nil
}

// shipment is files on their way to a topic.
type shipment struct {
	sender       *processor.Sender
	flags        inputFlags
	beat         *metronome // if steps are to be paced
	events       atomic.Int64
	records, bad int64
}

// send returns once Kafka has the files' records, or all of them before a failure. It closes the reader.
func (s *shipment) send(ctx context.Context, files *codec.Reader) error {
	// A read from a pipe cannot be interrupted, so an interrupt does not wait for it.
	done := make(chan error, 1)
	go func() {
		defer files.Close()
		done <- s.queueAll(ctx, files)
	}()
	select {
	case err := <-done:
		return cmp.Or(err, s.sender.Flush(ctx))
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *shipment) queueAll(ctx context.Context, files *codec.Reader) error {
	onBad := s.flags.onBad()
	var events []alpa.Event
	var midStep bool
	for {
		record, err := files.Read(events[:0])
		if bad, ok := errors.AsType[*codec.RecordError](err); ok {
			s.bad++
			if err = onBad(bad); err == nil && s.flags.OnError == string(processor.DeadLetter) {
				err = s.forward(ctx, bad.Text)
			}
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			events = record.Events
			s.records++
			s.events.Add(int64(len(events)))
			if s.beat != nil && !midStep {
				err = s.beat.wait(ctx, s.sender.Flush)
			}
			if midStep = record.More; err == nil {
				err = s.sender.Send(ctx, record)
			}
		}
		if err == nil && !files.Buffered() {
			err = s.sender.Flush(ctx)
		}
		if err != nil {
			return err
		}
	}
}

// forward sends a bad line on for the worker's dead letters, unless a worker would make sense of it.
func (s *shipment) forward(ctx context.Context, text string) error {
	decoder, err := codec.NewDecoder(codec.Options{})
	if err != nil {
		return err
	}
	if _, refusal := decoder.Decode(nil, text, time.Time{}); refusal != nil && !errors.Is(refusal, codec.ErrEmpty) {
		_, err = s.sender.SendRaw(ctx, text)
	}
	return err
}
