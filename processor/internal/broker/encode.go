package broker

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"
)

// usualBatchBytes is well below what a broker takes by default.
const usualBatchBytes = 512 << 10

// Outbox collects records for one topic, as the batches that will be sent.
type Outbox struct {
	topic      Topic
	maxBatch   int
	partitions []outPartition
	indexes    []int
	size       int
}

type outPartition struct {
	data   []byte // batches, one after the other, with blank headers but for length and count
	open   int    // where the last of them begins
	offset int64  // after what was last written
}

// Header is a header to add to a record.
type Header struct{ Key, Value string }

// Headers are a record's headers as they are sent, in memory that serves one record after another.
type Headers struct {
	count   int64
	encoded []byte
}

// Reset removes all headers.
func (h *Headers) Reset() { h.count, h.encoded = 0, h.encoded[:0] }

// Add copies a header. A nil value is null.
func (h *Headers) Add(key string, value []byte) {
	h.count++
	h.encoded = appendBytes(append(binary.AppendVarint(h.encoded, int64(len(key))), key...), value)
}

// NewOutbox returns an empty outbox.
func NewOutbox(topic Topic) *Outbox {
	o := &Outbox{topic: topic, maxBatch: topic.MaxBatchBytes(), partitions: make([]outPartition, topic.Partitions)}
	for i := range o.partitions {
		o.indexes = append(o.indexes, i)
	}
	return o
}

// Size is the number of bytes collected.
func (o *Outbox) Size() int { return o.size }

// RecordBytes is a size of key and value that is sure to fit a batch.
func (o *Outbox) RecordBytes() int { return max(min(o.maxBatch, usualBatchBytes)-256, 256) }

// Written returns an offset of the partition that is at most the one after the last record written.
func (o *Outbox) Written(partition int32) int64 { return o.partitions[partition].offset }

// PartitionOf hashes a key as Java's client does.
func (o *Outbox) PartitionOf(key []byte) int32 {
	if len(o.indexes) == 1 {
		return 0
	}
	return int32(kafka.Murmur2Balancer{Consistent: true}.Balance(kafka.Message{Key: key}, o.indexes...))
}

// Add adds a record. A nil value is a tombstone.
func (o *Outbox) Add(partition int32, key, value []byte) { o.add(partition, key, value, 0, nil) }

// AddWith is Add with headers, which may be nil.
func (o *Outbox) AddWith(partition int32, key, value []byte, headers *Headers) {
	if headers == nil {
		o.add(partition, key, value, 0, nil)
	} else {
		o.add(partition, key, value, headers.count, headers.encoded)
	}
}

// Copy adds a record that was read, with further headers. It reports false,
// and adds nothing, if the topic would refuse it even compressed.
func (o *Outbox) Copy(r *Record, headers ...Header) bool {
	key, value, all := bytesOf(r.Key, r.NullKey), bytesOf(r.Value, r.NullValue), Headers{r.headerCount, []byte(r.headers)}
	for _, h := range headers {
		all.Add(h.Key, bytesOf(h.Value, false))
	}
	if len(key)+len(value)+len(all.encoded) > o.RecordBytes() {
		trial := NewOutbox(o.topic)
		if trial.AddWith(0, key, value, &all); len(o.fitted(trial.partitions[0].data)) > o.maxBatch {
			return false
		}
	}
	o.AddWith(o.PartitionOf(key), key, value, &all)
	return true
}

func bytesOf(s string, null bool) []byte {
	if null {
		return nil
	}
	return append([]byte{}, s...)
}

func (o *Outbox) add(partition int32, key, value []byte, headerCount int64, headers []byte) {
	p := &o.partitions[partition]
	before := len(p.data)
	size := sizeOfBytes(key) + sizeOfBytes(value) + sizeOfVarint(headerCount) + len(headers)
	if before == 0 || before-p.open+size > o.RecordBytes() {
		p.open = before
		p.data = append(p.data, make([]byte, atRecords)...)
	}
	count := int64(batch(p.data[p.open:]).count())
	data := binary.AppendVarint(p.data, int64(2+sizeOfVarint(count)+size))
	data = binary.AppendVarint(append(data, 0, 0), count) // no attributes, and the batch's timestamp
	data = appendBytes(appendBytes(data, key), value)
	p.data = append(binary.AppendVarint(data, headerCount), headers...)
	be.PutUint32(p.data[p.open+atCount:], uint32(count+1))
	be.PutUint32(p.data[p.open+atLength:], uint32(len(p.data)-p.open-atLeaderEpoch))
	o.size += len(p.data) - before
}

func sizeOfVarint(n int64) int { return (bits.Len64(uint64(n)<<1|1) + 6) / 7 }
func sizeOfBytes(b []byte) int { return sizeOfVarint(int64(len(b))) + len(b) }

func appendBytes(dst, b []byte) []byte {
	if b == nil {
		return binary.AppendVarint(dst, -1)
	}
	return append(binary.AppendVarint(dst, int64(len(b))), b...)
}

// fitted compresses a batch that is too large for the topic, which only one with a single huge record is.
func (o *Outbox) fitted(b batch) batch {
	if len(b) <= o.maxBatch {
		return b
	}
	packed := bytes.NewBuffer(slices.Clone(b[:atRecords]))
	writer := compress.Gzip.Codec().NewWriter(packed)
	_, _ = writer.Write(b[atRecords:]) // a buffer takes everything
	_ = writer.Close()
	b = packed.Bytes()
	be.PutUint32(b[atLength:], uint32(len(b)-atLeaderEpoch))
	be.PutUint16(b[atAttributes:], uint16(compress.Gzip))
	return b
}

// seal fills in a batch's header. The timestamp is the wall clock, because retention goes by it.
func (b batch) seal(producer int64, epoch int16, sequence int32, transactional bool) {
	be.PutUint32(b[atLeaderEpoch:], ^uint32(0))
	b[atMagic] = 2
	if transactional {
		b[atAttributes+1] |= transactionalBit
	}
	be.PutUint32(b[atLastDelta:], uint32(b.count()-1))
	now := uint64(time.Now().UnixMilli())
	be.PutUint64(b[atFirstTimestamp:], now)
	be.PutUint64(b[atMaxTimestamp:], now)
	be.PutUint64(b[atProducer:], uint64(producer))
	be.PutUint16(b[atEpoch:], uint16(epoch))
	be.PutUint32(b[atSequence:], uint32(sequence))
	be.PutUint32(b[atChecksum:], crc32.Checksum(b[atAttributes:], castagnoli))
}

// reset empties the outbox, and gives back the memory of an unusually large load.
func (o *Outbox) reset() {
	for i := range o.partitions {
		p := &o.partitions[i]
		if p.data = p.data[:0]; cap(p.data) > 32<<20/len(o.partitions) {
			p.data = nil
		}
	}
	o.size = 0
}
