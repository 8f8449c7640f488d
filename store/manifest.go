package store

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
)

const (
	keyPrefix        = "checkpoint/"
	manifestKeyBytes = len(keyPrefix) + 4 + 8
	manifestVersion  = 1
)

var (
	be         = binary.BigEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// key is the prefix, a shard and a generation for a manifest, and an index after that for a segment.
type key []byte

func shardPrefix(shard int32) key { return be.AppendUint32([]byte(keyPrefix), uint32(shard)) }

func manifestKey(shard int32, generation uint64) key {
	return be.AppendUint64(shardPrefix(shard), generation)
}

func segmentKey(shard int32, generation uint64, index int) key {
	return be.AppendUint32(manifestKey(shard, generation), uint32(index))
}

func (k key) shard() int32       { return int32(be.Uint32(k[len(keyPrefix):])) }
func (k key) generation() uint64 { return be.Uint64(k[len(keyPrefix)+4:]) }
func (k key) isManifest() bool   { return len(k) == manifestKeyBytes }

type manifest struct {
	segments []segment
	position []byte
}

type segment struct{ length, checksum uint32 }

func (m manifest) encode() []byte {
	data := be.AppendUint32(be.AppendUint16(nil, manifestVersion), uint32(len(m.segments)))
	for _, s := range m.segments {
		data = be.AppendUint32(be.AppendUint32(data, s.length), s.checksum)
	}
	data = append(data, m.position...)
	return be.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

func decodeManifest(data []byte) (manifest, error) {
	const header, trailer, entry = 6, 4, 8
	damaged := fmt.Errorf("its manifest is %w", ErrDamaged)
	end := len(data) - trailer
	if end < header || crc32.Checksum(data[:end], castagnoli) != be.Uint32(data[end:]) {
		return manifest{}, damaged
	}
	if version := be.Uint16(data); version != manifestVersion {
		return manifest{}, fmt.Errorf("it has format version %d and this release reads %d: use a newer release", version, manifestVersion)
	}
	m := manifest{position: data[header:end]}
	for range be.Uint32(data[2:]) {
		if len(m.position) < entry || be.Uint32(m.position) > segmentBytes {
			return manifest{}, damaged
		}
		m.segments = append(m.segments, segment{be.Uint32(m.position), be.Uint32(m.position[4:])})
		m.position = m.position[entry:]
	}
	return m, nil
}
