package processor

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

const (
	recordsSampled = 1000 // of a topic
	goodShown      = 3
	badShown       = 5
)

// sample is the next records of a topic.
type sample struct {
	decoder             *codec.Decoder
	good, bad           int
	goodLines, badLines []string         // for the first few
	resumed             bool             // the application has read some of the topic
	homes               map[string]int32 // the partition of each graph, in any topic
	stray               string           // tells of the first graph that is in another too
}

func (c *checkup) checkRecords(ctx context.Context) {
	c.section("Records")
	homes := map[string]int32{}
	for _, topic := range c.readable {
		decoder, err := codec.NewDecoder(c.config.Format)
		s := &sample{decoder: decoder, homes: homes}
		for index := int32(0); index < topic.Partitions && err == nil; index++ {
			err = c.samplePartition(ctx, s, topic.Partition(index), max(recordsSampled/int(topic.Partitions), 10))
		}
		if c.passes(explainLostInput(err)) {
			c.judgeSample(topic.Name, s)
		}
	}
}

func (c *checkup) samplePartition(ctx context.Context, s *sample, p broker.Partition, records int) error {
	start, err := c.client.Start(ctx, p)
	if err != nil {
		return err
	}
	end, held, err := c.client.SettledEnd(ctx, p)
	if err != nil {
		return err
	}
	if held {
		c.warn("a producer's open transaction holds back %v from offset %d on", p, end)
	}
	from, known := c.offsets[journal.Source{Topic: p.Topic, Partition: p.Index}]
	switch s.resumed = s.resumed || known && from > start; {
	case !known && start > 0 && c.restored:
		c.warn("%v begins at offset %d, so the graph will lack what came before", p, start)
		fallthrough
	case !known:
		from = start
	case from > end && !held:
		return fmt.Errorf("%v ends at offset %d but was read up to %d, so Kafka has lost records: %s", p, end, from, startAfresh)
	}
	err = c.client.Scan(ctx, p, from, end, func(r *broker.Record) error {
		s.add(p, r)
		if records--; records == 0 {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (s *sample) add(p broker.Partition, r *broker.Record) {
	var stamp time.Time
	if r.Timestamp >= 0 {
		stamp = time.UnixMilli(r.Timestamp)
	}
	decoded, err := s.decoder.Decode(nil, r.Value, stamp)
	where := fmt.Sprintf("partition %d offset %d: %s", p.Index, r.Offset, excerpt(r.Value))
	switch {
	case errors.Is(err, codec.ErrEmpty):
	case err != nil:
		if s.bad++; s.bad <= badShown {
			s.badLines = append(s.badLines, where, "  is bad: "+err.Error())
		}
	default:
		if s.good++; s.good <= goodShown {
			s.goodLines = append(s.goodLines, where, "  is read as "+spellEvents(decoded.Events, stamp))
		}
		s.noteGraphs(decoded.Events, p.Index)
	}
}

func (s *sample) noteGraphs(events []alpa.Event, partition int32) {
	for _, e := range events {
		switch home, known := s.homes[e.Graph]; {
		case e.Op == alpa.Tick:
		case !known:
			s.homes[e.Graph] = partition
		case home != partition && s.stray == "":
			s.stray = fmt.Sprintf("partition %d has a stray record: %v", partition, strayError{e.Graph, home})
		}
	}
}

func (c *checkup) judgeSample(topic string, s *sample) {
	all, which := s.good+s.bad, "first"
	if s.resumed {
		which = "next"
	}
	summary := fmt.Sprintf("%s: %d bad in the %s %s", topic, s.bad, which, counted(all, "record"))
	switch {
	case all == 0 && s.resumed:
		c.ok("%s: the application has read all records", topic)
	case all == 0:
		c.warn("%s has no records yet, so their format is unchecked", topic)
	case s.bad == 0:
		c.ok("%s: none bad in the %s %s", topic, which, counted(all, "record"))
	case s.good == 0 && !s.resumed:
		c.fail("%s, so nothing would come of them: check --format, --field and --columns", summary)
	case c.config.OnError == Fail:
		c.fail("%s, and the worker would stop at the first: give --on-error dead-letter or skip", summary)
	case c.config.OnError == Skip:
		c.warn("%s, which will be skipped", summary)
	default:
		c.warn("%s, which will go to %s", summary, c.config.AppID+deadLettersSuffix)
	}
	for _, line := range append(s.goodLines, s.badLines...) {
		c.detail("%s", line)
	}
	if s.stray != "" && c.config.ShardByPartition && c.config.DeadLetterStrays {
		c.warn("%s", s.stray)
	} else if s.stray != "" && c.config.ShardByPartition {
		c.fail("%s", s.stray)
	}
}

// excerpt is safe to print on a terminal.
func excerpt(value string) string {
	const most = 160
	text := fmt.Sprintf("%.*s", most, value)
	if len(text) < len(value) {
		text += "..."
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		} else if !unicode.IsPrint(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

var opNames = map[alpa.Op]string{alpa.AddEdge: "add_edge", alpa.RemoveEdge: "remove_edge", alpa.AddNode: "add_node", alpa.RemoveNode: "remove_node", alpa.Tick: "tick"}

// spellEvents shows the defaults too, since a field that was not found shows only in them.
func spellEvents(events []alpa.Event, stamp time.Time) string {
	if len(events) == 0 {
		return "no event"
	}
	e := events[0]
	words, first := []string{opNames[e.Op]}, "source"
	if e.Op == alpa.AddNode || e.Op == alpa.RemoveNode {
		first = "node"
	}
	for _, field := range [][2]string{{first, e.Source}, {"target", e.Target}, {"id", e.ID}, {"graph", e.Graph}} {
		if field[1] != "" {
			words = append(words, fmt.Sprintf("%s=%.60q", field[0], field[1]))
		}
	}
	if e.Op == alpa.AddEdge {
		words = append(words, fmt.Sprint("weight=", e.Weight))
	}
	if !e.Time.IsZero() {
		words = append(words, "time="+e.Time.UTC().Format(time.RFC3339))
		if e.Time.Equal(stamp) {
			words = append(words, "(Kafka's timestamp)")
		}
	}
	if len(events) > 1 {
		words = append(words, "and "+counted(len(events)-1, "more event"))
	}
	return strings.Join(words, " ")
}
