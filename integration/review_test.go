package integration

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Each of these tests fails for a finding of the review.

func (a *app) idOf(topic string) string {
	topics, err := a.admin.ListTopics(a.t.Context(), topic)
	must(a.t, err)
	id := topics[topic].ID
	return string(id[:])
}

// The fault is a coin's toss, so it takes a few rounds.
func TestAWorkerThatGivesUpSavesNothingUncommitted(t *testing.T) {
	for range 6 {
		a, _, s := sabotagedApp(t)
		var values []string
		for i := range 3000 {
			values = append(values, fmt.Sprintf(`{"source":%d,"target":%d,"pad":"%s"}`, i%700, i*7%701, strings.Repeat("x", 600)))
		}
		a.produceWith(a.client(kgo.ProducerBatchCompression(kgo.NoCompression()), kgo.ProducerBatchMaxBytes(100_000)), recordsOf(values...)...)
		// This stands for a backlog: records are applied, and the commit interval has not passed.
		var fetches atomic.Int32
		input, resume := a.idOf(a.input), make(chan struct{})
		s.decide(func(r request) fate {
			if r.key == kmsg.Fetch && r.names(input) && fetches.Add(1) > 1 {
				<-resume
			}
			return served
		})
		worker := a.start("--commit-interval=30s").awaitState("running")
		a.deleteTopic(a.id + "-dead-letters")
		a.createTopic(a.id+"-dead-letters", 1)
		worker.failsWith(1, "start again")
		close(resume)
		t.Log(a.runToEnd().stderr.String())
		a.matchesUndisturbedRun()
	}
}

func TestOtherSettingsDoNotBindANewShard(t *testing.T) {
	a, _, s := sabotagedApp(t)
	a.produce(`{"graph":"a","source":1,"target":2}`)
	a.runToEnd("--shard-by", "partition")
	_, err := a.admin.UpdatePartitions(t.Context(), 2, a.input)
	must(t, err)
	a.awaitPartitions(a.input, 2)
	// This stands for a first shard that takes a second to restore.
	var fetches atomic.Int32
	state := a.idOf(a.id + "-state")
	s.decide(func(r request) fate {
		if r.key == kmsg.Fetch && r.names(state) && fetches.Add(1) == 1 {
			time.Sleep(time.Second)
		}
		return served
	})
	a.start("--shard-by", "partition", "--seed=7").failsWith(1, "other settings")
	a.runToEnd("--shard-by", "partition")
}

func TestAnotherInputPublishesNothingThroughNewShards(t *testing.T) {
	a, _, s := sabotagedApp(t)
	a.produce(`{"graph":"a","source":1,"target":2}`)
	a.runToEnd("--shard-by", "partition")
	before := a.output()
	wrong := *a
	wrong.input = "unrelated"
	a.createTopic(wrong.input, 2)
	wrong.produceWith(wrong.client(), &kgo.Record{Partition: 1, Value: []byte(`{"graph":"foreign","source":1,"target":2}`)})
	var fetches atomic.Int32
	state := a.idOf(a.id + "-state")
	s.decide(func(r request) fate {
		if r.key == kmsg.Fetch && r.names(state) && fetches.Add(1) == 1 {
			time.Sleep(time.Second)
		}
		return served
	})
	wrong.start("--shard-by", "partition").failsWith(1, "holds the graphs of")
	sameLines(t, a.output(), before)
}

func TestReadinessReturnsWhenTheFailingRequestIsCancelled(t *testing.T) {
	a, _, s := sabotagedApp(t)
	a.produce(triangles[:3]...)
	owner := a.start(longLease).awaitApplied(3)
	standby := a.elsewhere().start(longLease).awaitState("standby")
	var mended atomic.Bool
	state := a.idOf(a.id + "-state")
	s.decide(func(r request) fate {
		if r.key == kmsg.InitProducerID {
			mended.Store(true)
		}
		if r.key == kmsg.Fetch && r.names(state) && !mended.Load() {
			return requestLost
		}
		return served
	})
	standby.awaitReadiness(http.StatusServiceUnavailable)
	owner.stop()
	a.produce(triangles[3:]...)
	standby.awaitApplied(len(triangles) - 3)
	time.Sleep(3 * time.Second)
	if status, why := standby.get("/readyz"); status != http.StatusOK {
		t.Errorf("a worker that commits answers %d %s", status, why)
	}
}

func TestTheStateTopicStaysSmallAcrossCleanRestarts(t *testing.T) {
	a := newApp(t).withInput()
	var worker *process
	for round := range 16 {
		var values []string
		for i := range 900 {
			values = append(values, fmt.Sprintf("+ %0100d %0100d", i%10, (i+round)%7))
		}
		a.produce(values...)
		worker = a.start().awaitApplied(len(values))
		worker.stop()
	}
	if kept := a.bytesOf("state"); kept > 1<<20 {
		t.Errorf("the state topic holds %d bytes for a graph of ten nodes", kept)
	}
}

func TestLostInputOfANewPartitionStopsTheWorker(t *testing.T) {
	a := newApp(t).withInput(triangles[:3]...)
	a.runToEnd()
	_, err := a.admin.UpdatePartitions(t.Context(), 2, a.input)
	must(t, err)
	a.awaitPartitions(a.input, 2)
	a.produceWith(a.client(), &kgo.Record{Partition: 1, Value: []byte("+ 7 8")}, &kgo.Record{Partition: 1, Value: []byte("+ 8 9")})
	gone := a.offsets(a.input, 0)
	o := gone[a.input][0]
	o.Partition, o.At = 1, 1
	gone[a.input][1] = o
	_, err = a.admin.DeleteRecords(t.Context(), gone)
	must(t, err)
	a.start("--until-end").failsWith(1, "deleted before it was read")
}

func TestDamageThatACheckpointCoversIsPassed(t *testing.T) {
	a := newApp(t).withInput(triangles...)
	owner := a.start().awaitApplied(len(triangles))
	a.produceWith(a.client(), &kgo.Record{Topic: a.id + "-state", Value: []byte("damaged")})
	var values []string
	for i := range 1500 {
		values = append(values, fmt.Sprintf("+ %0100d %0100d", i%10, i%7))
	}
	a.produce(values...)
	owner.await("its checkpoint", func() bool { return owner.metric(`alpa_state_topic_checkpoints_total{result="saved"}`) > 0 }).stop()
	a.elsewhere().runToEnd()
}

func TestAResetFreesTheGraphsOfAnInputCreatedAgain(t *testing.T) {
	a := newApp(t).withInput(`{"graph":"a","source":1,"target":2}`)
	a.runToEnd("--shard-by", "partition")
	a.deleteTopic(a.input)
	a.createTopic(a.input, 2)
	a.produceWith(a.client(), &kgo.Record{Partition: 1, Key: []byte("a"), Value: []byte(`{"graph":"a","source":1,"target":2}`)})
	alpa(t, "", "reset", "--brokers", a.brokers, "--app-id", a.id, "--to-earliest")
	a.runToEnd("--shard-by", "partition")
}

// Who gets which shard is a coin's toss, so it takes a few rounds.
func TestRunsWhoseEndsCrossBothEnd(t *testing.T) {
	for range 6 {
		a, _, s := sabotagedApp(t)
		_, err := a.admin.UpdatePartitions(t.Context(), 2, a.input)
		must(t, err)
		a.awaitPartitions(a.input, 2)
		feed := func(partition int32) {
			a.produceWith(a.client(), &kgo.Record{Partition: partition, Value: fmt.Appendf(nil, `{"graph":"g%d","source":1,"target":2}`, partition)})
		}
		feed(0)
		feed(1)
		var lists atomic.Int32
		second, restore := make(chan struct{}), make(chan struct{})
		s.decide(func(r request) fate {
			if r.key == kmsg.ListOffsets && r.names(a.input) && lists.Add(1) == 3 {
				<-second
			} else if r.key == kmsg.ListOffsets && r.names(a.id+"-state") && lists.Load() > 6 {
				time.Sleep(300 * time.Millisecond)
			} else if r.key == kmsg.InitProducerID {
				<-restore
			}
			return served
		})
		x := a.start("--shard-by", "partition", "--until-end")
		await(t, "the first end", func() bool { return lists.Load() == 3 })
		feed(0)
		y := a.elsewhere().start("--shard-by", "partition", "--until-end").awaitState("restoring")
		feed(1)
		close(second)
		x.awaitState("restoring")
		close(restore)
		for began := time.Now(); !x.hasExited() || !y.hasExited(); time.Sleep(50 * time.Millisecond) {
			if time.Since(began) > 15*time.Second {
				t.Fatalf("exited: %v and %v", x.hasExited(), y.hasExited())
			}
		}
	}
}
