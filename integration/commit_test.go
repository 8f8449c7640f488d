package integration

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// padded adds records that change nothing, but make the journal long enough for a checkpoint.
func padded(values []string) []string {
	return append(values, slices.Repeat([]string{fmt.Sprintf(`{"op":"remove_edge","id":"%s"}`, strings.Repeat("x", 900))}, 300)...)
}

// changing are the requests that change something in Kafka.
var changing = []kmsg.Key{
	kmsg.JoinGroup, kmsg.SyncGroup, kmsg.InitProducerID, kmsg.AddPartitionsToTxn, kmsg.Produce,
	kmsg.AddOffsetsToTxn, kmsg.TxnOffsetCommit, kmsg.EndTxn, kmsg.DeleteRecords, kmsg.LeaveGroup,
}

// Each run takes over, commits an entry of several parts, writes a checkpoint of several segments and trims.
// It is killed at one request, before or after the broker has that. Its successor has its disk, or none.
func TestACrashAtEveryRequestChangesNoByte(t *testing.T) {
	t.Parallel()
	for _, outcome := range []fate{requestLost, answerLost} {
		a, _, s := sabotagedApp(t)
		a.createTopic(a.id+"-state", 1, "retention.ms=-1", "max.message.bytes=120000")
		crashes, producer := 0, a.client()
		for _, key := range changing {
			for nth := int32(1); ; nth++ {
				a.produceWith(producer, recordsOf(padded(churn(uint64(crashes), 600))...)...)
				if !a.crashesAt(s, key, nth, outcome) {
					if nth == 1 {
						t.Fatalf("a run has no %s", key.Name())
					}
					break
				}
				if crashes++; crashes%2 == int(outcome)%2 {
					must(t, os.RemoveAll(a.dir))
				}
				a.runToEnd()
			}
		}
		t.Logf("%d crashes", crashes)
		a.matchesUndisturbedRun()
	}
}

// crashesAt reports false if the run ended without so many requests of that kind.
func (a *app) crashesAt(s *saboteur, key kmsg.Key, nth int32, outcome fate) bool {
	var seen atomic.Int32
	victim := make(chan *process, 1)
	s.decide(func(r request) fate {
		if r.key != key || seen.Add(1) != nth {
			return served
		}
		(<-victim).kill()
		return outcome
	})
	defer s.rest()
	worker := a.start("--until-end", "--commit-interval", "1h")
	victim <- worker
	if worker.exitCode(); seen.Load() < nth {
		worker.succeeds()
	}
	return seen.Load() >= nth
}

func TestACommitWhoseAnswerIsLostCountsOnceEitherWay(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t)
	worker, sent := a.start(), 0
	for i, outcome := range []fate{requestLost, answerLost, requestLost, answerLost} {
		var lost atomic.Bool
		s.decide(func(r request) fate {
			if r.key == kmsg.EndTxn && !lost.Swap(true) {
				return outcome
			}
			return served
		})
		values := churn(uint64(i), 500)
		a.produce(values...)
		sent += valid(values)
		if worker.awaitApplied(sent); !lost.Load() {
			t.Fatal("nothing was lost")
		}
	}
	worker.stop()
	a.matchesUndisturbedRun()
}

// A copy of one transaction's requests arrives in the middle of the next, when its outputs are written and its journal is not.
func TestALateDuplicateCannotEndTheNextTransactionHalfway(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t)
	a.produce(triangles[:1]...)
	worker := a.start().awaitApplied(1)
	late := make(chan request, 2)
	var write, end atomic.Bool
	s.decide(func(r request) fate {
		if r.key == kmsg.Produce && r.names("-memberships") && !write.Swap(true) || r.key == kmsg.EndTxn && !end.Swap(true) {
			late <- r
			return requestLost
		}
		return served
	})
	a.produce(strings.Join(triangles[1:3], "\n"))
	worker.awaitApplied(2)

	var begun atomic.Bool
	var once sync.Once
	written := a.endOf(a.id + "-memberships")
	s.decide(func(r request) fate {
		if r.key == kmsg.AddPartitionsToTxn {
			begun.Store(true)
		} else if r.key == kmsg.Produce && r.names("-state") && begun.Load() {
			once.Do(func() {
				await(t, "the outputs", func() bool { return a.endOf(a.id+"-memberships") > written })
				for range cap(late) {
					if err := (<-late).sendAgain(); err != nil {
						t.Error(err)
					}
				}
			})
		}
		return served
	})
	a.produce(strings.Join(triangles[3:], "\n"))
	if worker.awaitApplied(3).stop(); len(late) > 0 {
		t.Error("the copies were never sent")
	}
	a.matchesUndisturbedRun()
}

// The embedded broker lets a fenced producer take a new epoch, and so does Kafka once it has forgotten an idle id.
func TestAnOwnerThatRenewsItsEpochAfterATakeoverPublishesNothing(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t)
	a.produce(triangles[:2]...)
	zombie := a.start("--lease-timeout", "2s").awaitApplied(2)
	var lost atomic.Bool
	s.decide(func(r request) fate {
		if r.key == kmsg.EndTxn && !lost.Swap(true) {
			return answerLost
		}
		return served
	})
	a.produce(triangles[2])
	zombie.awaitApplied(3)

	// It is cut off from its group, and its renewal is held up until the successor has committed the same records.
	var renewing atomic.Bool
	group, err := a.admin.DescribeGroups(t.Context(), a.id)
	must(t, err)
	replaced, instance := make(chan struct{}), *group[a.id].Members[0].InstanceID
	s.decide(func(r request) fate {
		if r.key == kmsg.InitProducerID && !renewing.Swap(true) {
			<-replaced
		}
		if r.key == kmsg.Heartbeat && r.names(instance) {
			return requestLost
		}
		return served
	})
	a.produce(triangles[3:]...)
	zombie.await("the renewal", renewing.Load)
	a.elsewhere().start().awaitApplied(len(triangles) - 3)
	close(replaced)
	zombie.await("its next commit", func() bool {
		return zombie.metric(`alpa_transactions_total{result="failed"}`) > 0 || zombie.metric(appliedRecords) > 3
	})
	a.matchesUndisturbedRun()
	s.rest()
	a.produce("+ 6 7")
	a.awaitCommitted()
	a.matchesUndisturbedRun()
}

// The fault is a coin's toss, so it takes a few rounds.
func TestAWorkerThatGivesUpSavesNothingUncommitted(t *testing.T) {
	t.Parallel()
	for range 4 {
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
		a.runToEnd()
		a.matchesUndisturbedRun()
	}
}
