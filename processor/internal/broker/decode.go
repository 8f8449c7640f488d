package broker

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strings"

	"github.com/segmentio/kafka-go/compress"
)

// Where the fields of a record batch (magic 2) begin.
const (
	atLength         = 8
	atLeaderEpoch    = 12
	atMagic          = 16
	atChecksum       = 17
	atAttributes     = 21
	atLastDelta      = 23
	atFirstTimestamp = 27
	atMaxTimestamp   = 35
	atProducer       = 43
	atEpoch          = 51
	atSequence       = 53
	atCount          = 57
	atRecords        = 61
)

// The attributes of a batch.
const (
	compressionBits  = 0x07
	appendTimeBit    = 0x08
	transactionalBit = 0x10
	controlBit       = 0x20
)

// maxBatchBytes bounds a batch once it is decompressed.
const maxBatchBytes = 256 << 20

var (
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	be           = binary.BigEndian
	errMalformed = errors.New("a record batch is malformed: check the producer and the broker's disk")
)

// Record is a record that was read. Its strings stay valid; the struct is used again.
type Record struct {
	Offset             int64
	Timestamp          int64 // in milliseconds; negative if there is none
	Key, Value         string
	NullKey, NullValue bool
	headerCount        int64
	headers            string // as on the wire
}

// Size is the length of the record's key, value and headers.
func (r *Record) Size() int { return len(r.Key) + len(r.Value) + len(r.headers) }

type batch []byte

// cutBatch returns the first batch, or nil if it is not all there: a fetch may end in the middle of one.
func cutBatch(data []byte) (b batch, rest []byte, err error) {
	if len(data) <= atMagic {
		return nil, nil, nil
	}
	size := atLeaderEpoch + int64(be.Uint32(data[atLength:]))
	switch {
	case data[atMagic] != 2:
		return nil, nil, fmt.Errorf("records are in message format %d, from before Kafka 0.11: copy them to a new topic", data[atMagic])
	case size < atRecords:
		return nil, nil, errMalformed
	case size > int64(len(data)):
		return nil, nil, nil
	case crc32.Checksum(data[atAttributes:size], castagnoli) != be.Uint32(data[atChecksum:]):
		return nil, nil, errors.New("a record batch fails its checksum: start again, and if it recurs check the broker's disk")
	}
	return data[:size], data[size:], nil
}

func (b batch) firstOffset() int64  { return int64(be.Uint64(b)) }
func (b batch) lastOffset() int64   { return b.firstOffset() + int64(int32(be.Uint32(b[atLastDelta:]))) }
func (b batch) producer() int64     { return int64(be.Uint64(b[atProducer:])) }
func (b batch) count() int32        { return int32(be.Uint32(b[atCount:])) }
func (b batch) has(bit uint16) bool { return be.Uint16(b[atAttributes:])&bit != 0 }

// each visits the records until visit returns false.
func (b batch) each(visit func(*Record) bool) error {
	if b.count() <= 0 {
		return nil // emptied by compaction
	}
	records, err := b.decompress()
	if err != nil {
		return err
	}
	var r Record
	for in, i := (cursor{rest: records}), b.count(); i > 0; i-- {
		body, _ := in.text()
		if in.failed || body == "" {
			return errMalformed
		}
		fields := cursor{rest: body[1:]}
		r.Timestamp = int64(be.Uint64(b[atFirstTimestamp:])) + fields.varint()
		if b.has(appendTimeBit) {
			r.Timestamp = int64(be.Uint64(b[atMaxTimestamp:]))
		}
		r.Offset = b.firstOffset() + fields.varint()
		r.Key, r.NullKey = fields.text()
		r.Value, r.NullValue = fields.text()
		r.headerCount, r.headers = fields.varint(), fields.rest
		if fields.failed {
			return errMalformed
		}
		if !visit(&r) {
			break
		}
	}
	return nil
}

func (b batch) decompress() (string, error) {
	compression := compress.Compression(be.Uint16(b[atAttributes:]) & compressionBits)
	if compression == compress.None {
		return string(b[atRecords:]), nil
	}
	if compression > compress.Zstd {
		return "", errMalformed
	}
	reader := compression.Codec().NewReader(bytes.NewReader(b[atRecords:]))
	defer reader.Close()
	var records strings.Builder
	records.Grow(4 * len(b))
	if _, err := io.Copy(&records, io.LimitReader(reader, maxBatchBytes+1)); err != nil {
		return "", fmt.Errorf("a record batch is not valid %v (%w): check the producer", compression, err)
	}
	if records.Len() > maxBatchBytes {
		return "", fmt.Errorf("a record batch unpacks to more than %d MiB: produce smaller batches to a new topic", maxBatchBytes>>20)
	}
	return records.String(), nil
}

// cursor reads the varints and strings of a record.
type cursor struct {
	rest   string
	failed bool
}

func (c *cursor) varint() int64 {
	var x uint64
	for i := 0; i < len(c.rest) && i < binary.MaxVarintLen64; i++ {
		x |= uint64(c.rest[i]&0x7f) << (7 * i)
		if c.rest[i] < 0x80 {
			c.rest = c.rest[i+1:]
			return int64(x>>1) ^ -int64(x&1)
		}
	}
	c.failed = true
	return 0
}

func (c *cursor) text() (s string, null bool) {
	n := c.varint()
	if n < 0 || n > int64(len(c.rest)) {
		c.failed = c.failed || n != -1
		return "", true
	}
	s, c.rest = c.rest[:n], c.rest[n:]
	return s, false
}
