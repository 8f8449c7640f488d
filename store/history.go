package store

import (
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

const (
	historyPrefix  = "history/"
	historyVersion = 1
)

// Page is a stretch of the life-cycle history.
type Page struct {
	Number uint64
	Data   []byte
}

func pageKey(number uint64) key { return be.AppendUint64([]byte(historyPrefix), number) }

func (k key) page() uint64 { return be.Uint64(k[len(historyPrefix):]) }

// SavePage stores a page durably, in place of one with its number.
func (s *Store) SavePage(p Page) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := s.makeRoom(len(p.Data)); err != nil {
		return err
	}
	value := slices.Concat(be.AppendUint16(nil, historyVersion), p.Data)
	value = be.AppendUint32(value, crc32.Checksum(value, castagnoli))
	err := s.db.Update(func(txn *badger.Txn) error {
		s.countGarbage(txn, pageKey(p.Number))
		return txn.Set(pageKey(p.Number), value)
	})
	if err != nil {
		return fmt.Errorf("writing the history to %s: %w", s.dir, err)
	}
	return nil
}

// RetainPages deletes the pages before first, and those from end on.
func (s *Store) RetainPages(first, end uint64) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return errors.Join(s.sweep(key(historyPrefix), func(k key) bool { return first <= k.page() && k.page() < end }), s.reclaim())
}

// Pages yields the pages in order. An error wraps ErrDamaged unless a newer release wrote the page.
func (s *Store) Pages() iter.Seq2[Page, error] {
	return func(yield func(Page, error) bool) {
		keys, err := s.keys(key(historyPrefix))
		if err != nil {
			yield(Page{}, err)
		}
		for _, k := range keys {
			data, err := s.loadPage(k)
			if err != nil {
				err = fmt.Errorf("page %d of the history in %s: %w", k.page(), s.dir, err)
			}
			if !yield(Page{k.page(), data}, err) {
				return
			}
		}
	}
}

func (s *Store) loadPage(k key) ([]byte, error) {
	const header, trailer = 2, 4
	s.mutex.Lock()
	defer s.mutex.Unlock()
	value, err := s.appendValue(nil, k)
	end := len(value) - trailer
	switch {
	case err != nil:
		return nil, err
	case end < header || crc32.Checksum(value[:end], castagnoli) != be.Uint32(value[end:]):
		return nil, fmt.Errorf("it is %w", ErrDamaged)
	case be.Uint16(value) != historyVersion:
		return nil, fmt.Errorf("it has format version %d and this release reads %d", be.Uint16(value), historyVersion)
	}
	return value[header:end], nil
}
