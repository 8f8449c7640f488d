package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
	"unicode"

	"github.com/twmb/franz-go/pkg/kgo"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

// narrator subscribes to the life-cycle events as any program would, and prints them in plain words.
type narrator struct {
	say  func(format string, args ...any)
	told atomic.Int64
}

func (n *narrator) follow(ctx context.Context, broker, topic string) error {
	client, err := kgo.NewClient(kgo.SeedBrokers(broker), kgo.ConsumeTopics(topic), kgo.FetchIsolationLevel(kgo.ReadCommitted()))
	if err != nil {
		return err
	}
	defer client.Close()
	for ctx.Err() == nil {
		for record := range client.PollFetches(ctx).RecordsAll() {
			graph, step, change, err := codec.ParseChange(record.Value)
			if err != nil {
				return fmt.Errorf("topic %s offset %d: %w", topic, record.Offset, err)
			}
			place := fmt.Sprint("step ", step)
			if graph != "" {
				place = printable(graph) + ", " + place
			}
			n.say("  %s: %s\n", place, inWords(change))
			n.told.Add(1)
		}
	}
	return nil
}

func inWords(c alpa.Change) string {
	var hubs []string
	for _, hub := range c.Hubs[:min(len(c.Hubs), 3)] {
		hubs = append(hubs, printable(hub))
	}
	switch from, into := len(c.From), len(c.Into); {
	case c.Type == alpa.Birth && into == 1:
		return fmt.Sprintf("community %d is born with %s, around %s", c.Community, count(c.Into[0].Size, "member"), series(hubs))
	case c.Type == alpa.Death && from == 1:
		return fmt.Sprintf("community %d dies; it had %s", c.Community, count(c.From[0].Size, "member"))
	case c.Type == alpa.Split && from == 1:
		return fmt.Sprintf("community %d splits into %s", c.Community, sized(c.Into))
	case c.Type == alpa.Merge && into == 1:
		return fmt.Sprintf("communities %s merge into %s", sized(c.From), sized(c.Into))
	case from == 1 && into == 1:
		return fmt.Sprintf("community %d %ss from %d to %s", c.Community, c.Type, c.From[0].Size, count(c.Into[0].Size, "member"))
	}
	return fmt.Sprintf("%s of community %d", printable(string(c.Type)), c.Community)
}

func sized(communities []alpa.Size) string {
	const mostListed = 4
	var items []string
	for _, c := range communities[:min(len(communities), mostListed)] {
		items = append(items, fmt.Sprintf("%d (%s)", c.Community, count(c.Size, "member")))
	}
	if rest := len(communities) - mostListed; rest > 0 {
		items = append(items, fmt.Sprint(rest, " more"))
	}
	return series(items)
}

func series(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

// printable quotes a name that could steer a terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(name)
	}
	return name
}
