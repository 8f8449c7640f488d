package store

import (
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

const segmentBytes = 4 << 20

// Checkpoint is a state, and where in its input that state stands.
type Checkpoint struct {
	Position []byte // small
	State    []byte
}

// Save stores a shard's checkpoint durably, whole or not at all. Of the older ones it keeps the last that it saved or loaded.
// state yields chunks of at most the size that it is given. With expected, a guess at their sum, a full disk is refused before it is written to.
func (s *Store) Save(shard int32, position []byte, state func(size int) iter.Seq[[]byte], expected int) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.generation++
	fallback := s.trusted[shard]
	if err := s.write(shard, position, state, expected); err != nil {
		return errors.Join(err, s.sweep(shardPrefix(shard), func(k key) bool { return k.generation() != s.generation }), s.reclaim())
	}
	s.trusted[shard] = s.generation
	return s.sweep(shardPrefix(shard), func(k key) bool { return k.generation() == s.generation || k.generation() == fallback })
}

func (s *Store) write(shard int32, position []byte, state func(size int) iter.Seq[[]byte], expected int) error {
	m := manifest{position: position}
	for part := range state(segmentBytes) {
		if err := s.makeRoom(max(expected, len(part))); err != nil {
			return err
		}
		if err := s.put(segmentKey(shard, s.generation, len(m.segments)), part); err != nil {
			return err
		}
		m.segments, expected = append(m.segments, segment{uint32(len(part)), crc32.Checksum(part, castagnoli)}), expected-len(part)
		if len(part) == segmentBytes {
			releaseLogs(s.dir)
		}
	}
	return s.put(manifestKey(shard, s.generation), m.encode())
}

// Retain deletes the checkpoints of all shards that are not wanted.
func (s *Store) Retain(wanted func(shard int32) bool) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return errors.Join(s.sweep(key(keyPrefix), func(k key) bool { return wanted(k.shard()) }), s.reclaim())
}

func (s *Store) put(k key, value []byte) error {
	if err := s.db.Update(func(txn *badger.Txn) error { return txn.Set(k, value) }); err != nil {
		return fmt.Errorf("writing a checkpoint to %s: %w", s.dir, err)
	}
	return nil
}

// Checkpoints yields a shard's checkpoints, newest first. One that cannot be
// read comes as an error, which wraps ErrDamaged unless a newer release wrote it.
func (s *Store) Checkpoints(shard int32) iter.Seq2[Checkpoint, error] {
	return func(yield func(Checkpoint, error) bool) {
		keys, err := s.keys(shardPrefix(shard))
		if err != nil {
			yield(Checkpoint{}, err)
			return
		}
		for _, k := range slices.Backward(keys) {
			if !k.isManifest() {
				continue
			}
			c, err := s.load(shard, k.generation())
			if err != nil {
				err = fmt.Errorf("checkpoint %d in %s: %w", k.generation(), s.dir, err)
			}
			if !yield(c, err) {
				if err == nil {
					s.mutex.Lock()
					s.trusted[shard] = k.generation()
					s.mutex.Unlock()
				}
				return
			}
		}
	}
}

func (s *Store) load(shard int32, generation uint64) (Checkpoint, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	encoded, err := s.appendValue(nil, manifestKey(shard, generation))
	if err != nil {
		return Checkpoint{}, err
	}
	m, err := decodeManifest(encoded)
	if err != nil {
		return Checkpoint{}, err
	}
	size := 0
	for _, part := range m.segments {
		size += int(part.length)
	}
	state := make([]byte, 0, size)
	for i, part := range m.segments {
		start := len(state)
		if state, err = s.appendValue(state, segmentKey(shard, generation, i)); err != nil {
			return Checkpoint{}, err
		}
		if part.length == segmentBytes {
			releaseLogs(s.dir)
		}
		// Badger answers a failed read of its value log with an empty value and no error.
		if got := state[start:]; len(got) != int(part.length) || crc32.Checksum(got, castagnoli) != part.checksum {
			return Checkpoint{}, fmt.Errorf("segment %d is %w", i, ErrDamaged)
		}
	}
	return Checkpoint{m.position, state}, nil
}

func (s *Store) appendValue(dst []byte, k key) (extended []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %.200v", ErrDamaged, cause)
		}
	}()
	err = s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(k)
		if err != nil {
			return err
		}
		return item.Value(func(value []byte) error {
			dst = append(dst, value...)
			return nil
		})
	})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return dst, nil
}

// keys lists the keys of checkpoints, whole or not, or of the history's pages, in order.
func (s *Store) keys(prefix key) (keys []key, err error) {
	err = s.db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: prefix})
		defer it.Close()
		for it.Rewind(); it.Valid(); it.Next() {
			k := key(it.Item().KeyCopy(nil))
			if len(k) < manifestKeyBytes && (string(prefix) != historyPrefix || len(k) != len(pageKey(0))) {
				return errors.New("a key is too short")
			}
			keys = append(keys, k)
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("state directory %s is %w: %w", s.dir, ErrDamaged, err)
	}
	return keys, nil
}
