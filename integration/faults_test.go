package integration

import (
	"encoding/binary"
	"io"
	"math/rand/v2"
	"net"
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

// saboteur sits in the embedded broker's connections, and spoils those of alpa alone.
type saboteur struct {
	down  atomic.Bool
	mutex sync.Mutex
	odds  int // one request in so many is lost, or its answer is
	dice  *rand.Rand
	lost  map[kmsg.Key]int
}

type sabotagedListener struct {
	net.Listener
	*saboteur
}

func (l sabotagedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return &sabotagedConn{Conn: conn, saboteur: l.saboteur}, err
}

type sabotagedConn struct {
	net.Conn
	*saboteur
	request    []byte
	loseAnswer atomic.Bool
}

func (c *sabotagedConn) Read(p []byte) (int, error) {
	if len(c.request) == 0 {
		size := make([]byte, 4)
		if _, err := io.ReadFull(c.Conn, size); err != nil {
			return 0, err
		}
		c.request = slices.Concat(size, make([]byte, binary.BigEndian.Uint32(size)))
		if _, err := io.ReadFull(c.Conn, c.request[4:]); err != nil {
			return 0, err
		}
		if strings.HasPrefix(string(c.request[12:]), "\x00\x04alpa") && c.loses(kmsg.Key(binary.BigEndian.Uint16(c.request[4:]))) {
			_ = c.Close()
			return 0, io.ErrUnexpectedEOF
		}
	}
	n := copy(p, c.request)
	c.request = c.request[n:]
	return n, nil
}

// loses reports whether to lose the request, and may instead arrange to lose its answer.
func (c *sabotagedConn) loses(key kmsg.Key) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.odds == 0 || key == kmsg.ApiVersions || c.dice.IntN(c.odds) > 0 {
		return c.down.Load()
	}
	c.lost[key]++
	c.loseAnswer.Store(true)
	return c.dice.IntN(2) == 0
}

func (c *sabotagedConn) Write(p []byte) (int, error) {
	if c.loseAnswer.Load() {
		_ = c.Close()
		return 0, io.ErrUnexpectedEOF
	}
	return c.Conn.Write(p)
}

// sabotagedApp has a cluster of its own, which is the embedded one whatever the suite runs on.
func sabotagedApp(t *testing.T, odds int) (*app, *kfake.Cluster, *saboteur) {
	s := &saboteur{odds: odds, dice: rand.New(rand.NewPCG(9, 0)), lost: map[kmsg.Key]int{}}
	cluster, err := kfake.NewCluster(kfake.NumBrokers(3), kfake.ListenFn(func(network, address string) (net.Listener, error) {
		listener, err := net.Listen(network, address)
		return sabotagedListener{listener, s}, err
	}))
	must(t, err)
	t.Cleanup(cluster.Close)
	return newAppOn(t, strings.Join(cluster.ListenAddrs(), ",")).withInput(), cluster, s
}

func TestLostRequestsAndAnswersAndMovingLeadersChangeNoByte(t *testing.T) {
	t.Parallel()
	a, cluster, s := sabotagedApp(t, 6)
	worker, producer, sent := a.start(), a.client(), 0
	for values := range slices.Chunk(churn(9, 20_000), 200) {
		a.produceWith(producer, recordsOf(values...)...)
		sent += valid(values)
		cluster.ShufflePartitionLeaders()
		worker.awaitApplied(sent)
	}
	worker.stop()
	a.matchesUndisturbedRun()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, key := range []kmsg.Key{kmsg.Fetch, kmsg.AddPartitionsToTxn, kmsg.Produce, kmsg.AddOffsetsToTxn, kmsg.TxnOffsetCommit, kmsg.EndTxn, kmsg.InitProducerID} {
		if s.lost[key] == 0 {
			t.Errorf("no %s was lost", key.Name())
		}
	}
}

func TestAnOutageIsWaitedOutAndShowsInReadiness(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t, 0)
	worker := a.start().awaitReadiness(http.StatusOK)
	s.down.Store(true)
	a.produce(triangles...)
	worker.awaitReadiness(http.StatusServiceUnavailable).says("waiting for Kafka")
	if status, _ := worker.get("/healthz"); status != http.StatusOK {
		t.Errorf("/healthz answers %d", status)
	}
	s.down.Store(false)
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
	a, cluster, _ := sabotagedApp(t, 0)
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
	a, cluster, _ := sabotagedApp(t, 0)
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

func TestACompactedInputIsReadPastItsGaps(t *testing.T) {
	t.Parallel()
	a, cluster, _ := sabotagedApp(t, 0)
	a.input += "-compacted"
	a.createTopic(a.input, 1, "cleanup.policy=compact")
	producer := a.client()
	for _, edge := range append(slices.Clone(triangles), "[]") {
		a.produceWith(producer, kgo.KeyStringRecord("first "+edge, "[]"), kgo.KeyStringRecord(edge, "+ stale node"), kgo.KeyStringRecord(edge, edge))
	}
	a.produceWith(producer, kgo.KeyStringRecord("the last batch is never compacted", "[]"))
	cluster.Compact()
	a.runToEnd()
	if got := groups(a.communities()); got != twoTriangles {
		t.Errorf("got %s", got)
	}
}
