package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

const version = 1

// The kinds of record. Their numbers are stored.
const (
	kindEntry    = 1 // a part of an entry
	kindSegment  = 2 // a part of a checkpoint
	kindProbe    = 3
	kindPosition = 4 // within a checkpoint
	kindClaim    = 5 // in the topic of graphs
	kindTerms    = 6 // likewise
)

// frameBytes is more than any record needs around its piece.
const frameBytes = 64

// ErrDamaged is wrapped by errors about bytes that are not what was written.
var ErrDamaged = errors.New("damaged")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// begin starts a record in b's memory.
func begin(b []byte, kind byte, numbers ...int64) []byte {
	b = append(b[:0], version, kind)
	for _, n := range numbers {
		b = appendNumber(b, n)
	}
	return b
}

// seal ends a record with its checksum.
func seal(b []byte) []byte { return binary.BigEndian.AppendUint32(b, crc32.Checksum(b, castagnoli)) }

// unseal checks a record's checksum and version, and returns what follows its kind.
func unseal(data string) (kind byte, in *cursor, err error) {
	end := len(data) - 4
	if end < 1 || crc32.Checksum([]byte(data[:end]), castagnoli) != binary.BigEndian.Uint32([]byte(data[end:])) {
		return 0, nil, fmt.Errorf("it is %w or was not written by alpa: its checksum differs", ErrDamaged)
	}
	if data[0] != version {
		return 0, nil, fmt.Errorf("it has format version %d and this release reads %d: use a newer release", data[0], version)
	}
	in = &cursor{rest: data[1:end]}
	return in.byte(), in, nil
}

// Probe returns a record that readers pass over. Its offset tells its writer where the topic really ends.
func Probe() []byte { return seal(begin(nil, kindProbe)) }

// CommitOf returns the commit that a record is part of the entry of, or 0.
func CommitOf(value string) uint64 {
	if kind, in, err := unseal(value); err == nil && kind == kindEntry {
		return uint64(in.number())
	}
	return 0
}
