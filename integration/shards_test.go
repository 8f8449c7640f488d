package integration

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

var byPartition = []string{"--shard-by", "partition"}

const ownedShards = `alpa_shards{state="running"}`

func edgeOf(graph string, partition int32, u, v int) *kgo.Record {
	return &kgo.Record{Partition: partition, Key: []byte(graph), Value: fmt.Appendf(nil, `{"graph":%q,"source":%d,"target":%d}`, graph, u, v)}
}

// tenants is a seeded stream of five graphs for each partition.
func tenants(seed uint64, n int, partitions int32) (records []*kgo.Record) {
	r := rand.New(rand.NewPCG(seed, 1))
	for range n {
		graph, u := r.Int32N(5*partitions), r.IntN(120)
		record := edgeOf(fmt.Sprint("tenant", graph), graph%partitions, u, u/12*12+r.IntN(13))
		if r.IntN(2) == 0 {
			record.Value = append([]byte(`{"op":"remove_edge",`), record.Value[1:]...)
		}
		records = append(records, record)
	}
	return records
}

// flow produces until the returned function is called.
func (a *app) flow(batch func(round uint64) []*kgo.Record, pace time.Duration) (stop func()) {
	producer, stopping, stopped := a.client(), make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for round := uint64(0); ; round++ {
			if err := producer.ProduceSync(a.t.Context(), batch(round)...).FirstErr(); err != nil && a.t.Context().Err() == nil {
				a.t.Error(err)
			}
			select {
			case <-time.After(pace):
			case <-stopping:
				return
			case <-a.t.Context().Done():
				return
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}

func TestShardsSpreadOverWorkersThatJoinAndLeaveUnderLoad(t *testing.T) {
	t.Parallel()
	const partitions = 6
	a := newApp(t)
	a.createTopic(a.input, partitions)
	stopFlow := a.flow(func(round uint64) []*kgo.Record { return tenants(round, 60, partitions) }, 30*time.Millisecond)
	flags := append([]string{shortLease}, byPartition...)
	var workers []*process
	settle := func() {
		for _, w := range workers {
			w.await("an even share", func() bool { return int(w.metric(ownedShards)) == partitions/len(workers) })
			w.awaitApplied(int(w.metric(appliedRecords)) + 1)
		}
	}
	for range 3 {
		workers = append(workers, a.elsewhere().start(flags...))
		settle()
	}
	group, err := a.admin.DescribeGroups(t.Context(), a.id)
	if must(t, err); len(group.AssignedPartitions()[a.input]) != partitions {
		t.Errorf("Kafka's tools see %v", group.AssignedPartitions())
	}
	for _, end := range []func(*process){(*process).stop, (*process).kill} {
		end(workers[0])
		workers = workers[1:]
		settle()
	}
	stopFlow()
	a.awaitCommitted()
	a.matchesUndisturbedRun(byPartition...)
}

func TestStandbysKeepEveryShardWarm(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	a.createTopic(a.input, 2)
	a.produceWith(a.client(), tenants(1, 2000, 2)...)
	a.runToEnd(byPartition...)
	flags := append([]string{longLease, "--standbys", "1"}, byPartition...)
	first, second := a.start(flags...), a.elsewhere().start(flags...)
	second.await("one shard of each kind", func() bool {
		return second.metric(ownedShards) == 1 && second.metric(`alpa_shards{state="standby"}`) == 1
	})
	restores := second.restores()
	first.awaitReadiness(http.StatusOK).stop()
	if second.await("both shards", func() bool { return second.metric(ownedShards) == 2 }); second.restores() != restores {
		t.Error("the standby loaded the shard again")
	}
}

func TestANewPartitionBecomesANewShard(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	a.produceWith(a.client(), edgeOf("eu", 0, 1, 2))
	worker := a.start(byPartition...).awaitApplied(1)
	a.widenInput(3)
	a.produceWith(a.client(), edgeOf("us", 2, 1, 2))
	worker.awaitApplied(2).await("three shards", func() bool { return worker.metric(ownedShards) == 3 })
	a.matchesUndisturbedRun(byPartition...)
}

func TestAGraphInTwoShardsIsAnErrorThatSaysHowToKey(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	a.createTopic(a.input, 2)
	a.produceWith(a.client(), edgeOf("eu", 0, 1, 2), &kgo.Record{Partition: 0, Value: []byte(`{"op":"tick"}`)}, &kgo.Record{Partition: 1, Value: []byte(`{"op":"tick"}`)})
	a.runToEnd(byPartition...)
	a.produceWith(a.client(), edgeOf("us", 1, 1, 2), edgeOf("eu", 1, 3, 4), edgeOf("us", 1, 2, 3))
	a.elsewhere().start(append(byPartition, "--until-end")...).failsWith(1, "partition 1 offset 2", `graph "eu" is already in partition 0`, "key each record by its graph", "--app-id", "--on-stray")
	a.runToEnd(append(byPartition, "--on-stray", "dead-letter")...)
	if letters := a.read("dead-letters"); len(letters) != 1 || string(letters[0].Value) != string(edgeOf("eu", 1, 3, 4).Value) {
		t.Errorf("dead letters: %v", letters)
	}
	if told := strings.Join(slices.DeleteFunc(a.output(), func(l string) bool { return !strings.HasPrefix(l, "memberships") }), "\n"); strings.Contains(told, `\"4\"`) || !strings.Contains(told, `\"3\"`) {
		t.Errorf("memberships: %s", told)
	}
}

func TestAnotherShardingIsRefused(t *testing.T) {
	t.Parallel()
	single := newApp(t)
	single.createTopic(single.input, 2)
	single.produceWith(single.client(), tenants(2, 100, 2)...)
	single.runToEnd()
	single.start(byPartition...).failsWith(1, "--shard-by=none", "--app-id")
	single.matchesUndisturbedRun()

	sharded := single.sibling()
	owner := sharded.start(byPartition...).awaitApplied(100)
	sharded.elsewhere().start().failsWith(1, "the same --shard-by")
	owner.stop()
	sharded.start().failsWith(1, "--shard-by=partition", "--app-id")
}

func TestANewShardIsHeldToTheSettingsAndInputOfTheOthers(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t)
	a.produceWith(a.client(), edgeOf("eu", 0, 1, 2))
	a.runToEnd(byPartition...)
	a.widenInput(2)
	wrong := a.elsewhere()
	wrong.input = "unrelated"
	a.createTopic(wrong.input, 2)
	wrong.produceWith(wrong.client(), edgeOf("foreign", 1, 1, 2))

	// The shard that has a state never gets to read it.
	state := a.idOf(a.id + "-state")
	s.decide(func(r request) fate {
		if r.key == kmsg.Fetch && r.names(state+"\x02\x00\x00\x00\x00") {
			return requestLost
		}
		return served
	})
	a.start(append(byPartition, "--seed=7")...).failsWith(1, "give it --seed=0 again")
	wrong.start(byPartition...).failsWith(1, "holds the graphs of --input "+a.input)
	s.rest()
	a.runToEnd(byPartition...)
	a.matchesUndisturbedRun(byPartition...)
}

// Each worker's end is the lower in one partition. If that is its own, it must read on for the other's sake.
// Who gets which is a coin's toss, so it takes a few rounds.
func TestRunsWhoseEndsCrossBothEnd(t *testing.T) {
	t.Parallel()
	for range 3 {
		a, _, s := sabotagedApp(t)
		a.widenInput(2)
		feed := func(partition int32) { a.produceWith(a.client(), edgeOf(fmt.Sprint(partition), partition, 1, 2)) }
		var lists atomic.Int32
		secondEnd, bothJoined := make(chan struct{}), make(chan struct{})
		s.decide(func(r request) fate {
			if r.key == kmsg.ListOffsets && r.names(a.input) && lists.Add(1) == 3 {
				<-secondEnd
			} else if r.key == kmsg.InitProducerID {
				<-bothJoined
			}
			return served
		})
		x := a.start(append(byPartition, "--until-end")...).await("its first end", func() bool { return lists.Load() == 3 })
		feed(0)
		y := a.elsewhere().start(append(byPartition, "--until-end")...).awaitState("restoring")
		feed(1)
		close(secondEnd)
		x.awaitState("restoring")
		close(bothJoined)
		x.succeeds()
		y.succeeds()
		a.matchesUndisturbedRun(byPartition...)
	}
}
