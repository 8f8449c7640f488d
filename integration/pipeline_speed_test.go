package integration

import (
	"iter"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// forThroughput trades delay for rate in Kafka Streams.
var forThroughput = []string{
	"commit.interval.ms=1000", "max.poll.records=10000", "buffered.records.per.partition=20000", "max.partition.fetch.bytes=4194304",
	"batch.size=524288", "linger.ms=100",
}

// BenchmarkBacklog races a worker with its defaults against a Kafka Streams application that only keeps the edges, both exactly once.
// Each is timed up to its last commit: the worker from its start, the peer from its first record. The ratio is of their rates.
func BenchmarkBacklog(b *testing.B) {
	for _, peer := range []struct {
		name, store string
		settings    []string
	}{{"memory", "memory", forThroughput}, {"RocksDB", "rocksdb", forThroughput}, {"untuned", "memory", nil}} {
		b.Run(peer.name, func(b *testing.B) {
			if needStreams(b); peer.settings == nil {
				onRequest(b, peer.name)
			}
			s, f := lfr1M.stream(b), figures{}
			input := newApp(b).withStream(s)
			for b.Loop() {
				ours := rate(s.events, input.sibling().timeBacklog())
				a := input.sibling()
				streams := a.startStreams(peer.store, "", peer.settings)
				streams.says("first record")
				theirs := rate(s.events, a.timeToLastCommit(streams))
				if kept := a.endOf(a.id + "-edges-changelog"); kept < int64(s.events) {
					b.Fatalf("the peer's store logged %d changes for %d events", kept, s.events)
				}
				f.add("records/s", ours)
				f.add("peer-records/s", theirs)
				f.add("ratio", ours/theirs)
			}
			f.report(b)
		})
	}
}

// BenchmarkShards has one worker read two graphs as two shards, and from one partition as one. The ratio is of the rates.
func BenchmarkShards(b *testing.B) {
	s, f := lfrSource("LFR-500k", 500_000, 250_000).stream(b), figures{}
	apart, together := newApp(b).withRecords(2, s.jsonRecords("a", "b")), newApp(b).withRecords(1, s.jsonRecords("a", "b"))
	for b.Loop() {
		two, one := rate(2*s.events, apart.sibling().timeBacklog(byPartition...)), rate(2*s.events, together.sibling().timeBacklog())
		f.add("records/s", two)
		f.add("one-shard-records/s", one)
		f.add("ratio", two/one)
	}
	f.report(b)
}

func (a *app) withStream(s *stream) *app { return a.withRecords(1, s.jsonRecords("")) }

// withRecords creates the input topic and fills it. A value's number, modulo the partitions, says where it goes.
func (a *app) withRecords(partitions int, values iter.Seq2[int, []byte]) *app {
	a.createTopic(a.input, int32(partitions))
	producer := a.client()
	defer producer.Close()
	var records []*kgo.Record
	for number, value := range values {
		if records = append(records, &kgo.Record{Partition: int32(number % partitions), Value: value}); len(records) == 10_000 {
			a.produceWith(producer, records...)
			records = nil
		}
	}
	a.produceWith(producer, records...)
	return a
}

func (a *app) timeBacklog(flags ...string) time.Duration {
	return a.timeToLastCommit(a.start(flags...))
}

// timeToLastCommit kills the process once its group has committed all input.
func (a *app) timeToLastCommit(p *process) time.Duration {
	defer p.kill()
	began := time.Now()
	ends, err := a.admin.ListEndOffsets(a.t.Context(), a.input)
	must(a.t, err)
	p.awaitProgress(func() (left float64) {
		committed, _ := a.admin.FetchOffsets(a.t.Context(), a.id)
		for partition, end := range ends[a.input] {
			left += float64(end.Offset - committed[a.input][partition].At)
		}
		return left
	})
	return time.Since(began)
}

// awaitProgress waits, for as long as it keeps changing, until nothing is left. It asks seldom, to leave the cores to the process.
func (p *process) awaitProgress(left func() float64) {
	tick := time.Tick(25 * time.Millisecond)
	for now := left(); now > 0; {
		before := now
		p.await("progress", func() bool {
			<-tick
			now = left()
			return now != before
		})
	}
}

func needStreams(b *testing.B) {
	if os.Getenv("STREAMS_LIBS") == "" || os.Getenv("KAFKA_LIBS") == "" {
		b.Skip("needs Apache Kafka and Kafka Streams: use make bench")
	}
}

// startStreams starts the peer, which forwards a record for each input if it has an output topic.
func (a *app) startStreams(store, output string, settings []string) *process {
	collector := "-XX:+UseParallelGC" // has the best rate
	if output != "" {
		collector = "-XX:+UseG1GC" // has shorter pauses
	}
	return startProgram(a.t, "java", nil, slices.Concat([]string{
		"-Xms2g", "-Xmx4g", collector, "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", "-cp", filepath.Join(os.Getenv("STREAMS_LIBS"), "*"),
		"peers/KeepEdges.java", a.input, store, output, "bootstrap.servers=" + a.brokers, "application.id=" + a.id, "state.dir=" + a.dir,
	}, settings)...)
}
