package broker

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kmsg"
)

type abortedTransaction = kmsg.FetchResponseTopicPartitionAbortedTransaction

// batchAt is a batch of the values from an offset on; without values it is one that compaction has emptied.
func batchAt(offset, lastOffset, producer int64, attributes uint16, values ...string) []byte {
	o := NewOutbox(Topic{Partitions: 1})
	for _, value := range values {
		o.Add(0, nil, []byte(value))
	}
	b := batch(o.partitions[0].data)
	if len(values) == 0 {
		b = make(batch, atRecords)
		be.PutUint32(b[atLength:], atRecords-atLeaderEpoch)
	}
	b.seal(producer, 0, 0, false)
	be.PutUint64(b, uint64(offset))
	be.PutUint32(b[atLastDelta:], uint32(lastOffset-offset))
	be.PutUint16(b[atAttributes:], attributes)
	return resealed(b)
}

func resealed(b []byte) []byte {
	be.PutUint32(b[atChecksum:], crc32.Checksum(b[atAttributes:], castagnoli))
	return b
}

func visited(f Fetched, end int64) (string, error) {
	var seen []string
	next, err := f.Each(end, func(r *Record) error {
		seen = append(seen, fmt.Sprint(r.Offset, r.Value))
		return nil
	})
	return fmt.Sprint(seen, " next ", next), err
}

func TestEachVisitsExactlyTheCommittedRecords(t *testing.T) {
	const marker = transactionalBit | controlBit
	log := slices.Concat(
		batchAt(0, 2, -1, 0, "a", "b", "c"),
		batchAt(3, 3, 7, transactionalBit, "aborted"),
		batchAt(4, 4, 8, transactionalBit, "d"),
		batchAt(5, 5, 7, marker, "abort"),
		batchAt(6, 6, 7, transactionalBit, "e"),
		batchAt(7, 7, 8, marker, "commit"),
		batchAt(8, 8, 7, marker, "commit"),
		batchAt(9, 12, -1, 0),
		batchAt(13, 14, -1, 0),
		batchAt(20, 24, -1, 0, "f"),
	)
	aborted := []abortedTransaction{{ProducerID: 7, FirstOffset: 3}}
	for _, c := range []struct {
		from, end int64
		batches   []byte
		want      string
	}{
		{0, math.MaxInt64, log, "[0a 1b 2c 4d 6e 20f] next 25"},
		{1, 2, log, "[1b] next 2"},
		{0, 17, log, "[0a 1b 2c 4d 6e] next 17"},
		{0, math.MaxInt64, log[:len(log)-1], "[0a 1b 2c 4d 6e] next 15"},
		{30, math.MaxInt64, nil, "[] next 30"},
	} {
		if got, err := visited(Fetched{from: c.from, batches: c.batches, aborted: aborted}, c.end); got != c.want || err != nil {
			t.Errorf("from %d to %d: got %s, %v; want %s", c.from, c.end, got, err, c.want)
		}
	}
}

func TestABadBatchIsAnErrorAndNotAGap(t *testing.T) {
	for want, spoil := range map[string]func([]byte) []byte{
		"checksum":         func(b []byte) []byte { b[len(b)-2]++; return b },
		"message format 1": func(b []byte) []byte { b[atMagic] = 1; return b },
		"malformed":        func(b []byte) []byte { b[atCount+3]++; return resealed(b) },
		"not valid gzip":   func(b []byte) []byte { b[atAttributes+1] = 1; return resealed(b) },
	} {
		batches := slices.Concat(batchAt(0, 0, -1, 0, "a"), spoil(batchAt(1, 1, -1, 0, "b")))
		if _, err := visited(Fetched{batches: batches}, 9); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "offset 1") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOutboxBatchesFitTheTopicAndReadBack(t *testing.T) {
	o := NewOutbox(Topic{Partitions: 1, Settings: map[string]string{"max.message.bytes": "2000"}})
	var want, got []Record
	for i := range 500 {
		r := Record{Key: strings.Repeat("k", i%70), Value: strings.Repeat("v", i*i%9000), NullKey: i%70 == 0, NullValue: i == 0}
		if want = append(want, r); !o.Copy(&r) {
			t.Fatalf("record %d was refused", i)
		}
	}
	for rest := o.partitions[0].data; len(rest) > 0; {
		size := atLeaderEpoch + be.Uint32(rest[atLength:])
		b := o.fitted(rest[:size])
		rest = rest[size:]
		b.seal(1, 0, 0, true)
		whole, _, err := cutBatch(b)
		if err = errors.Join(err, whole.each(func(r *Record) bool {
			got = append(got, Record{Key: r.Key, Value: r.Value, NullKey: r.NullKey, NullValue: r.NullValue})
			return true
		})); err != nil || len(b) > 2000 {
			t.Fatalf("a batch of %d bytes: %v", len(b), err)
		}
	}
	if !slices.Equal(got, want) {
		t.Error("other records came back")
	}
}

func FuzzBatch(f *testing.F) {
	f.Add(batchAt(3, 5, 1, 0, "a", "bc", ""))
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < atRecords {
			return
		}
		data = slices.Clone(data)
		be.PutUint32(data[atLength:], uint32(len(data)-atLeaderEpoch))
		fetched := Fetched{from: 4, batches: resealed(data)}
		next, _ := fetched.Each(100, func(r *Record) error {
			if r.Offset < 4 || r.Offset >= 100 {
				t.Errorf("offset %d is outside the range", r.Offset)
			}
			return nil
		})
		if next < 4 || next > 100 {
			t.Errorf("next offset %d is outside the range", next)
		}
	})
}
