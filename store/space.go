package store

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

const (
	valueLogBytes = 16 << 20
	memTableBytes = 4 << 20
	collectAfter  = valueLogBytes // bytes of garbage

	// spareBytes covers what Badger writes besides a checkpoint, a collection included.
	spareBytes = 2*valueLogBytes + 4*memTableBytes
)

// ErrFull is wrapped by the errors of Open and Save when the disk has too little room.
var ErrFull = errors.New("is about to fill")

// CheckRoom refuses a checkpoint of a size that could fill the disk: Badger maps its files, and would die of SIGBUS.
func CheckRoom(dir string, size int) error {
	free, err := freeBytes(dir)
	if err != nil {
		return fmt.Errorf("measuring the free space of %s: %w", dir, err)
	}
	if need := uint64(size + spareBytes); free < need {
		return fmt.Errorf("the disk of %s %w, with %d MiB free where a checkpoint needs %d: free some space, or move the state directory", dir, ErrFull, free>>20, need>>20)
	}
	return nil
}

// makeRoom is CheckRoom, but does not count what is waiting to be reclaimed against the disk.
func (s *Store) makeRoom(size int) error {
	if CheckRoom(s.dir, size) == nil {
		return nil
	}
	return errors.Join(s.reclaim(), CheckRoom(s.dir, size))
}

// sweep deletes the keys under a prefix that are not kept, those of half-written checkpoints too.
func (s *Store) sweep(prefix key, keep func(key) bool) error {
	keys, err := s.keys(prefix)
	if err != nil {
		return err
	}
	// A manifest sorts before its segments, so it goes first.
	for _, k := range slices.DeleteFunc(keys, keep) {
		err := s.db.Update(func(txn *badger.Txn) error {
			s.countGarbage(txn, k)
			return txn.Delete(k)
		})
		if err != nil {
			return fmt.Errorf("deleting old data from %s: %w", s.dir, err)
		}
	}
	return nil
}

// Reclaim gives the space of deleted data back once there is enough of it. Call it after Save, which leaves that slow work to it.
func (s *Store) Reclaim() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.reclaim()
}

func (s *Store) reclaim() error {
	if s.garbage < collectAfter {
		return nil
	}
	s.garbage = 0
	if err := s.collect(); err != nil {
		return fmt.Errorf("reclaiming space in %s: %w", s.dir, err)
	}
	return nil
}

func (s *Store) countGarbage(txn *badger.Txn, k key) {
	if item, err := txn.Get(k); err == nil {
		s.garbage += int(item.EstimatedSize())
	}
}

// collect gives deleted segments' space back. Badger learns what is garbage only
// by compacting its tree, which so few keys never cause; dropping a prefix does.
func (s *Store) collect() error {
	scrap := key("scrap")
	if err := s.put(scrap, nil); err != nil {
		return err
	}
	err := s.db.DropPrefix(scrap)
	for err == nil {
		err = s.db.RunValueLogGC(0.5)
	}
	if errors.Is(err, badger.ErrNoRewrite) {
		return nil
	}
	return err
}
