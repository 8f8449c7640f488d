package store

import (
	"encoding/hex"
	"errors"
	"hash/crc32"
	"strings"
	"testing"
)

func onlyPage(s *Store) (Page, error) {
	for page, err := range s.Pages() {
		return page, err
	}
	return Page{}, errors.New("there is no page")
}

func TestAPageOfHistoryIsPinnedAndChecked(t *testing.T) {
	const pinnedKey, pinnedValue = "history/\x00\x00\x00\x00\x00\x00\x01\x02", "000174657874080f4100"
	s := open(t, t.TempDir())
	must(t, s.SavePage(Page{258, []byte("text")}))
	must(t, save(s, 0, Checkpoint{}))
	must(t, s.Retain(func(int32) bool { return false }))
	value, err := s.appendValue(nil, key(pinnedKey))
	must(t, err)
	if page, err := onlyPage(s); hex.EncodeToString(value) != pinnedValue || err != nil || page.Number != 258 || string(page.Data) != "text" {
		t.Fatalf("%x is read as %v, %v", value, page, err)
	}
	value[3]++
	must(t, s.put(key(pinnedKey), value))
	if _, err := onlyPage(s); !errors.Is(err, ErrDamaged) {
		t.Error(err)
	}
	newer := []byte("\x00\x02text")
	must(t, s.put(key(pinnedKey), be.AppendUint32(newer, crc32.Checksum(newer, castagnoli))))
	if _, err := onlyPage(s); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Error(err)
	}
}
