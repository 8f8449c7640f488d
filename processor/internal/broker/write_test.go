package broker

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const writtenPartitions = 12

// writeTest is three brokers with two topics.
type writeTest struct {
	*testing.T
	cluster  *kfake.Cluster
	producer *Producer
	outboxes []*Outbox
	want     map[string][]string // the values' numbers, by partition
	count    int
}

func newWriteTest(t *testing.T) *writeTest {
	w := &writeTest{T: t, want: map[string][]string{}}
	var err error
	w.cluster, err = kfake.NewCluster(kfake.NumBrokers(3), kfake.SeedTopics(writtenPartitions, "a", "b"))
	w.must(err)
	t.Cleanup(w.cluster.Close)
	client, err := Connect(t.Context(), Config{Brokers: w.cluster.ListenAddrs()})
	w.must(err)
	t.Cleanup(client.Close)
	w.producer, err = client.NewProducer(t.Context(), "writer")
	w.must(err)
	for _, name := range []string{"a", "b"} {
		w.outboxes = append(w.outboxes, NewOutbox(Topic{Name: name, Partitions: writtenPartitions}))
	}
	return w
}

func (w *writeTest) must(err error) {
	if w.Helper(); err != nil {
		w.Fatal(err)
	}
}

// commit writes so many records of a size to every partition.
func (w *writeTest) commit(records, size int) {
	for _, o := range w.outboxes {
		for i := range int32(records * writtenPartitions) {
			place, number := fmt.Sprint(o.topic.Name, i%writtenPartitions), fmt.Sprint(w.count)
			o.Add(i%writtenPartitions, []byte(number), []byte(strings.Repeat("x", size)))
			w.want[place], w.count = append(w.want[place], number), w.count+1
		}
	}
	w.must(w.producer.Commit(w.Context(), w.outboxes, "", nil))
}

func (w *writeTest) check() {
	reader, err := kgo.NewClient(kgo.SeedBrokers(w.cluster.ListenAddrs()...), kgo.ConsumeTopics("a", "b"), kgo.FetchIsolationLevel(kgo.ReadCommitted()))
	w.must(err)
	defer reader.Close()
	got := map[string][]string{}
	for read := 0; read < w.count; {
		fetches := reader.PollFetches(w.Context())
		w.must(fetches.Err())
		for r := range fetches.RecordsAll() {
			place := fmt.Sprint(r.Topic, r.Partition)
			got[place], read = append(got[place], string(r.Key)), read+1
		}
	}
	for place, want := range w.want {
		if !slices.Equal(got[place], want) {
			w.Errorf("partition %s has %v, want %v", place, got[place], want)
		}
	}
}

func TestABrokerGetsOneRequestForAllItsPartitions(t *testing.T) {
	w := newWriteTest(t)
	w.commit(1, 10) // finds the leaders
	var requests atomic.Int32
	w.cluster.ControlKey(int16(kmsg.Produce), func(kmsg.Request) (kmsg.Response, error, bool) {
		requests.Add(1)
		return nil, nil, false
	})
	if w.commit(5, 10); requests.Load() > 3 {
		t.Errorf("%d requests for three brokers", requests.Load())
	}
	w.check()
}

func TestBatchesKeepTheirOrderWhileSomeLeadersMove(t *testing.T) {
	w, r := newWriteTest(t), rand.New(rand.NewPCG(1, 0))
	var largest atomic.Int64
	w.cluster.ControlKey(int16(kmsg.Produce), func(request kmsg.Request) (kmsg.Response, error, bool) {
		largest.Store(max(largest.Load(), int64(len(request.AppendTo(nil)))))
		return nil, nil, false
	})
	for range 4 {
		w.commit(3, 300_000) // a batch each
		for range 5 {
			w.must(w.cluster.MoveTopicPartition([]string{"a", "b"}[r.IntN(2)], r.Int32N(writtenPartitions), r.Int32N(3)))
		}
	}
	if w.check(); largest.Load() > mostRequestBytes+usualBatchBytes {
		t.Errorf("a request of %d bytes", largest.Load())
	}
}

func TestARefusalNamesItsOwnTopicAlone(t *testing.T) {
	for _, code := range []kafka.Error{kafka.TopicAuthorizationFailed, kafka.MessageSizeTooLarge, kafka.InvalidRecord} {
		w := newWriteTest(t)
		for _, o := range w.outboxes {
			w.must(w.cluster.MoveTopicPartition(o.topic.Name, 0, 0))
		}
		w.commit(1, 10)
		w.cluster.ControlKey(int16(kmsg.Produce), func(request kmsg.Request) (kmsg.Response, error, bool) {
			response := request.ResponseKind().(*kmsg.ProduceResponse)
			response.Topics = []kmsg.ProduceResponseTopic{
				{Topic: "b", Partitions: []kmsg.ProduceResponseTopicPartition{{ErrorCode: int16(code)}}},
				{Topic: "a", Partitions: []kmsg.ProduceResponseTopicPartition{{}}},
			}
			return response, nil, true
		})
		for _, o := range w.outboxes {
			o.Add(0, nil, []byte("x"))
		}
		said := strings.ReplaceAll(fmt.Sprint(w.producer.Commit(t.Context(), w.outboxes, "", nil)), `"`, "")
		if !strings.Contains(said, "topic b") || strings.Contains(said, "topic a") {
			t.Errorf("error %d: %s", code, said)
		}
	}
}
