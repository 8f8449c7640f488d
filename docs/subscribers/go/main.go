// Subscriber tells what happens to an alpa application's communities, and lists them when it is stopped.
//
//	go run . localhost:9092 alpa
package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

// Names and ids mean something only within their graph, which is "" by default.
type (
	node      struct{ Graph, Node string }
	community struct {
		graph string
		id    int64 // 0 for none
	}
)

type view struct {
	communityOf map[node]int64
	hubs        map[community][]string // has each community that is alive
}

func (v *view) applyMembership(key, value []byte) error {
	// Go by the key, since a tombstone has nothing else.
	n := node{Node: string(key)}
	if bytes.HasPrefix(key, []byte(`{"graph":`)) {
		if err := json.Unmarshal(key, &n); err != nil {
			return err
		}
	}
	if value == nil {
		delete(v.communityOf, n)
		say(n.Graph, "%s is removed", quote(n.Node))
		return nil
	}
	var membership struct{ Community int64 } // null leaves it 0
	if err := json.Unmarshal(value, &membership); err != nil {
		return err
	}
	v.communityOf[n] = membership.Community
	say(n.Graph, "%s is in %s", quote(n.Node), name(membership.Community))
	return nil
}

func (v *view) applyEvent(value []byte) error {
	var event struct {
		Type, Graph string
		Community   int64
		From, Into  []struct{ Community int64 }
		Hubs        []string
	}
	if err := json.Unmarshal(value, &event); err != nil {
		return err
	}
	// One rule serves all six types: drop "from", and add "into".
	from, into := []int64{}, []int64{}
	for _, c := range event.From {
		delete(v.hubs, community{event.Graph, c.Community})
		from = append(from, c.Community)
	}
	for _, c := range event.Into {
		hubs := []string{} // not told for the pieces that split off
		if c.Community == event.Community {
			hubs = event.Hubs
		}
		v.hubs[community{event.Graph, c.Community}] = hubs
		into = append(into, c.Community)
	}
	say(event.Graph, "%s: %s -> %s", event.Type, quote(from), quote(into))
	return nil
}

func (v *view) list() {
	// Either topic may be ahead of the other, so a community may lack its members or its hubs.
	members := map[community][]string{}
	for c := range v.hubs {
		members[c] = []string{}
	}
	for n, id := range v.communityOf {
		c := community{n.Graph, id}
		members[c] = append(members[c], n.Node)
	}
	byID := func(a, b community) int { return cmp.Or(cmp.Compare(a.graph, b.graph), cmp.Compare(a.id, b.id)) }
	for _, c := range slices.SortedFunc(maps.Keys(members), byID) {
		slices.Sort(members[c])
		around := ""
		if hubs := v.hubs[c]; len(hubs) > 0 {
			around = " around " + quote(hubs)
		}
		say(c.graph, "in %s%s: %s", name(c.id), around, quote(members[c]))
	}
}

func name(id int64) string {
	if id == 0 {
		return "no community"
	}
	return fmt.Sprint("community ", id)
}

// quote keeps a name with a line break or an escape sequence from acting as one.
func quote(value any) string {
	text, _ := json.Marshal(value) // strings and numbers cannot fail
	return string(text)
}

func say(graph, format string, args ...any) {
	if graph != "" {
		fmt.Printf("graph %s: ", quote(graph))
	}
	fmt.Printf(format+"\n", args...)
}

func follow(brokers, appID string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The view is in memory, so read every partition from its start, in no group.
	memberships, communities := appID+"-memberships", appID+"-communities"
	client, err := kgo.NewClient(
		kgo.SeedBrokers(strings.Split(brokers, ",")...),
		kgo.ConsumeTopics(memberships, communities),
		kgo.FetchIsolationLevel(kgo.ReadCommitted()), // the default would show aborted results too
	)
	if err != nil {
		return err
	}
	defer client.Close()
	topics, err := kadm.NewClient(client).ListTopics(ctx, memberships, communities)
	if err = cmp.Or(err, topics.Error()); err != nil {
		return fmt.Errorf("finding the topics of %s: %w (check the arguments, and start alpa run first)", appID, err)
	}

	v := view{map[node]int64{}, map[community][]string{}}
	for fetches := client.PollFetches(ctx); ctx.Err() == nil; fetches = client.PollFetches(ctx) {
		if err := fetches.Err(); err != nil {
			return err
		}
		for r := range fetches.RecordsAll() {
			if r.Topic == memberships {
				err = v.applyMembership(r.Key, r.Value)
			} else {
				err = v.applyEvent(r.Value)
			}
			if err != nil {
				return fmt.Errorf("%s partition %d offset %d: %w", r.Topic, r.Partition, r.Offset, err)
			}
		}
	}
	v.list()
	return nil
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: subscriber BROKERS APP-ID")
	}
	if err := follow(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}
