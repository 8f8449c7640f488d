package integration

import (
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

func TestLostRequestsAndAnswersAndMovingLeadersChangeNoByte(t *testing.T) {
	t.Parallel()
	a, cluster, s := sabotagedApp(t)
	var mutex sync.Mutex
	dice, lost := rand.New(rand.NewPCG(9, 0)), map[kmsg.Key]int{}
	s.decide(func(r request) fate {
		mutex.Lock()
		defer mutex.Unlock()
		if r.key == kmsg.ApiVersions || dice.IntN(6) > 0 {
			return served
		}
		lost[r.key]++
		return requestLost + fate(dice.IntN(2))
	})
	worker, producer, sent := a.start(), a.client(), 0
	for values := range slices.Chunk(churn(9, 20_000), 200) {
		a.produceWith(producer, recordsOf(values...)...)
		sent += valid(values)
		cluster.ShufflePartitionLeaders()
		worker.awaitApplied(sent)
	}
	worker.stop()
	a.matchesUndisturbedRun()
	mutex.Lock()
	defer mutex.Unlock()
	for _, key := range []kmsg.Key{kmsg.Fetch, kmsg.AddPartitionsToTxn, kmsg.Produce, kmsg.AddOffsetsToTxn, kmsg.TxnOffsetCommit, kmsg.EndTxn, kmsg.InitProducerID} {
		if lost[key] == 0 {
			t.Errorf("no %s was lost", key.Name())
		}
	}
}

func TestAnOutageIsWaitedOutAndShowsInReadiness(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t)
	worker := a.start().awaitReadiness(http.StatusOK)
	s.decide(func(request) fate { return requestLost })
	a.produce(triangles...)
	worker.awaitReadiness(http.StatusServiceUnavailable).says("waiting for Kafka")
	if status, _ := worker.get("/healthz"); status != http.StatusOK {
		t.Errorf("/healthz answers %d", status)
	}
	s.rest()
	worker.awaitReadiness(http.StatusOK).awaitApplied(len(triangles)).stop()
	a.matchesUndisturbedRun()
}

// interruptCommit loses the next request to end a transaction, and fences its sender meanwhile.
func interruptCommit(cluster *kfake.Cluster, fence func()) {
	var done atomic.Bool
	cluster.ControlKey(int16(kmsg.EndTxn), func(kmsg.Request) (kmsg.Response, error, bool) {
		if done.Swap(true) {
			return nil, nil, false
		}
		cluster.SleepControl(fence)
		return nil, io.ErrUnexpectedEOF, true
	})
}

func TestATransactionThatExpiresInAnOutageIsDoneAgain(t *testing.T) {
	t.Parallel()
	a, cluster, _ := sabotagedApp(t)
	a.produce(triangles[:3]...)
	worker := a.start().awaitApplied(3)
	// Taking the id aborts the transaction and raises the epoch, as its timeout does.
	usurper := a.client(kgo.TransactionalID(a.id + "-0"))
	interruptCommit(cluster, func() { _, _, _ = usurper.ProducerID(t.Context()) })
	a.produce(triangles[3:]...)
	worker.awaitApplied(len(triangles)).awaitReadiness(http.StatusOK).says("going back to the last commit")
	worker.stop()
	a.matchesUndisturbedRun()
}

func TestLeadersAreLookedUpByTopicAndNotByPartition(t *testing.T) {
	t.Parallel()
	const partitions = 300
	a, cluster, _ := sabotagedApp(t)
	a.input += "-wide"
	a.createTopic(a.input, partitions)
	var lookups atomic.Int32
	cluster.ControlKey(int16(kmsg.Metadata), func(kmsg.Request) (kmsg.Response, error, bool) {
		lookups.Add(1)
		return nil, nil, false
	})
	if a.replay(); lookups.Load() >= partitions {
		t.Errorf("%d lookups", lookups.Load())
	}
}

func TestACompressedAndCompactedInputIsReadPastItsGaps(t *testing.T) {
	t.Parallel()
	a, cluster, _ := sabotagedApp(t)
	a.input += "-compacted"
	a.createTopic(a.input, 1, "cleanup.policy=compact")
	producer, padding := a.client(kgo.ProducerBatchCompression(kgo.ZstdCompression())), strings.Repeat(" ", 500)
	for _, edge := range append(slices.Clone(triangles), "[]") {
		a.produceWith(producer, kgo.KeyStringRecord("first "+edge, "[]"), kgo.KeyStringRecord(edge, "+ stale node"), kgo.KeyStringRecord(edge, edge+padding))
	}
	a.produceWith(producer, kgo.KeyStringRecord("the last batch is never compacted", "[]"))
	cluster.Compact()
	a.runToEnd()
	if got := groups(a.communities()); got != twoTriangles {
		t.Errorf("got %s", got)
	}
}
