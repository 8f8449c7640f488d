// Package store keeps checkpoints and the life-cycle history in Badger.
//
// A checkpoint is written as segments under new keys, and then a manifest that
// names them with their checksums. It exists once its manifest does, so a crash
// leaves the older ones whole. docs/storage.md describes the bytes.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/gofrs/flock"
)

// ErrDamaged is wrapped by errors about data that cannot be read back as it was written.
var ErrDamaged = errors.New("damaged")

// Store is one Badger directory, held by one process. It is safe for concurrent use.
type Store struct {
	db   *badger.DB
	dir  string
	lock *flock.Flock

	mutex      sync.Mutex
	generation uint64           // the highest in use
	trusted    map[int32]uint64 // by shard, the newest known to be whole, which the next Save keeps as a fallback
	garbage    int              // bytes deleted since the last collection
}

// Open opens a directory, and creates it if need be. One that Badger cannot read
// is emptied, since it is only a cache; onWipe is then told why.
func Open(dir string, onWipe func(cause error)) (*Store, error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, fmt.Errorf("creating the state directory: %w", err)
	}
	if err := CheckRoom(dir, 0); err != nil {
		return nil, err
	}
	// Badger's own lock would come too late for the checks and the wipe.
	lock := flock.New(filepath.Join(dir, "alpa.lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking the state directory: %w", err)
	} else if !locked {
		return nil, fmt.Errorf("state directory %s is in use by another process: stop that one, or give each worker its own", dir)
	}
	s := &Store{dir: dir, lock: lock, trusted: map[int32]uint64{}, garbage: collectAfter}
	err := s.open()
	if errors.Is(err, ErrDamaged) {
		// A kill can leave an empty log file, which fails the first attempt only.
		err = s.open()
	}
	if errors.Is(err, ErrDamaged) {
		onWipe(err)
		if err = wipe(dir); err == nil {
			err = s.open()
		}
	}
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return s, nil
}

func (s *Store) open() (err error) {
	if s.db, err = openBadger(s.dir); err != nil {
		return err
	}
	keys, err := s.keys(key(keyPrefix))
	if err != nil {
		return errors.Join(err, s.db.Close())
	}
	for _, k := range keys {
		s.generation = max(s.generation, k.generation())
	}
	return nil
}

func openBadger(dir string) (db *badger.DB, err error) {
	defer func() {
		// Badger panics on some kinds of damage to its tables.
		if cause := recover(); cause != nil {
			db, err = nil, fmt.Errorf("state directory %s is %w: %.200v", dir, ErrDamaged, cause)
		}
	}()
	// Segments go to the value log, so the tree holds a few keys and needs little memory.
	settings := badger.DefaultOptions(dir).WithLogger(nil).WithMetricsEnabled(false).
		WithSyncWrites(true).WithVerifyValueChecksum(true).WithChecksumVerificationMode(options.OnTableAndBlockRead).
		WithValueThreshold(4 << 10).WithValueLogFileSize(valueLogBytes).
		WithMemTableSize(memTableBytes).WithNumMemtables(2).WithNumCompactors(2).
		WithCompression(options.None).WithBlockCacheSize(0).WithDetectConflicts(false).WithBypassLockGuard(true)
	if err = checkTables(settings); err == nil {
		db, err = badger.Open(settings)
	}
	if err == nil {
		return db, nil
	}
	// Badger flattens most causes to text.
	cause, _, _ := strings.Cut(err.Error(), "\n")
	for _, errno := range []syscall.Errno{syscall.EACCES, syscall.EPERM, syscall.EROFS, syscall.ENOSPC, syscall.EMFILE, syscall.ENOMEM} {
		if strings.Contains(cause, errno.Error()) {
			return nil, fmt.Errorf("opening state directory %s: %w", dir, errno)
		}
	}
	return nil, fmt.Errorf("state directory %s is %w: %.200s", dir, ErrDamaged, cause)
}

// wipe deletes Badger's files, and leaves any others.
func wipe(dir string) error {
	for _, pattern := range []string{"*.sst", "*.vlog", "*.mem", "MANIFEST*", "*KEYREGISTRY", "DISCARD"} {
		names, err := fs.Glob(os.DirFS(dir), pattern)
		for _, name := range names {
			err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
		}
		if err != nil {
			return fmt.Errorf("emptying the state directory: %w", err)
		}
	}
	return nil
}

// Close releases the directory.
func (s *Store) Close() error { return errors.Join(s.db.Close(), s.lock.Unlock()) }
