package store

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir, func(cause error) { t.Error(cause) })
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func sample(number, size int) Checkpoint {
	state := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(number)}).Read(state)
	return Checkpoint{[]byte{byte(number)}, state}
}

func save(s *Store, shard int32, c Checkpoint) error {
	return errors.Join(s.Save(shard, c.Position, func(size int) iter.Seq[[]byte] { return slices.Chunk(c.State, size) }, 0), s.Reclaim())
}

// contents names each stored sample by its number, and checks its bytes.
func contents(t *testing.T, s *Store) string {
	t.Helper()
	var found []string
	for c, err := range s.Checkpoints(0) {
		switch {
		case errors.Is(err, ErrDamaged):
			found = append(found, "damaged")
		case err != nil:
			t.Fatal(err)
		case !bytes.Equal(c.State, sample(int(c.Position[0]), len(c.State)).State):
			t.Fatalf("checkpoint %d came back changed", c.Position[0])
		default:
			found = append(found, fmt.Sprint(c.Position[0], ":", len(c.State)))
		}
	}
	return strings.Join(found, " ")
}

func TestKeepsTheNewestTwoAcrossRestarts(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	for number, size := range []int{0, 10, 9_000_000} {
		must(t, save(s, 0, sample(number, size)))
	}
	must(t, s.Close())
	s = open(t, dir)
	if got, want := contents(t, s), "2:9000000 1:10"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, err := range s.Checkpoints(0) {
		must(t, err)
		break
	}
	must(t, save(s, 0, sample(3, 5)))
	if got, want := contents(t, s), "3:5 2:9000000"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestShardsAreKeptAndDroppedApart(t *testing.T) {
	s := open(t, t.TempDir())
	must(t, save(s, 0, sample(1, 10)))
	for number := range 3 {
		must(t, save(s, 1, sample(number, 20)))
	}
	must(t, s.Retain(func(shard int32) bool { return shard == 0 }))
	if got, want := contents(t, s), "1:10"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for c, err := range s.Checkpoints(1) {
		t.Errorf("the dropped shard still has checkpoint %v (%v)", c.Position, err)
	}
}

func TestAHalfWrittenCheckpointIsInvisibleAndSwept(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	must(t, save(s, 0, sample(1, 100)))
	must(t, s.put(segmentKey(0, 2, 0), []byte("no manifest followed")))
	must(t, s.Close())
	s = open(t, dir)
	if got, want := contents(t, s), "1:100"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	must(t, save(s, 0, sample(3, 100)))
	keys, err := s.keys(shardPrefix(0))
	must(t, err)
	if slices.ContainsFunc(keys, func(k key) bool { return k.generation() == 2 }) {
		t.Error("the stray segment is still there")
	}
}

func TestADamagedCheckpointLeavesTheOlderOne(t *testing.T) {
	for _, k := range []key{manifestKey(0, 2), segmentKey(0, 2, 0)} {
		s := open(t, t.TempDir())
		must(t, save(s, 0, sample(1, 100)))
		must(t, save(s, 0, sample(2, 100)))
		must(t, s.put(k, make([]byte, 100)))
		if got, want := contents(t, s), "damaged 1:100"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDamageToAnyFileIsNeverReadAsData(t *testing.T) {
	original := t.TempDir()
	s := open(t, original)
	must(t, save(s, 0, sample(1, 50_000)))
	must(t, save(s, 0, sample(2, 50_000)))
	must(t, s.Close())
	files, err := os.ReadDir(original)
	must(t, err)
	for _, file := range files {
		for how, spoil := range map[string]func([]byte) []byte{
			"emptied":     func([]byte) []byte { return nil },
			"halved":      func(b []byte) []byte { return b[:len(b)/2] },
			"overwritten": func(b []byte) []byte { return sample(9, len(b)).State },
			"flipped":     func(b []byte) []byte { b[len(b)/4] ^= 1; return b },
		} {
			if info, _ := file.Info(); info.Size() == 0 {
				continue
			}
			t.Run(file.Name()+" "+how, func(t *testing.T) {
				dir := t.TempDir()
				must(t, os.CopyFS(dir, os.DirFS(original)))
				data, err := os.ReadFile(filepath.Join(dir, file.Name()))
				must(t, err)
				must(t, os.WriteFile(filepath.Join(dir, file.Name()), spoil(data), 0o600))
				s, err := Open(dir, func(cause error) { t.Log(cause) })
				must(t, err)
				defer s.Close()
				contents(t, s)
				must(t, save(s, 0, sample(3, 50_000)))
				if got := contents(t, s); !strings.HasPrefix(got, "3:50000") {
					t.Errorf("after saving again: %q", got)
				}
			})
		}
	}
}

func TestDiskUseStaysBounded(t *testing.T) {
	const size, rounds = 6 << 20, 40
	dir := t.TempDir()
	s := open(t, dir)
	for number := range rounds {
		must(t, save(s, 0, sample(number, size)))
		logs, err := filepath.Glob(filepath.Join(dir, "*.vlog"))
		must(t, err)
		// Two checkpoints and the garbage between collections fit three files; one more is being written.
		if len(logs) > 4 {
			t.Fatalf("%d value logs after %d MiB were written", len(logs), (number+1)*size>>20)
		}
	}
	if got, want := contents(t, s), fmt.Sprintf("39:%d 38:%[1]d", size); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestADirectoryHasOneOwner(t *testing.T) {
	dir := t.TempDir()
	open(t, dir)
	if _, err := Open(dir, nil); err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "in use by another process") {
		t.Errorf("got %v", err)
	}
}

func TestAWriteThatWouldFillTheDiskIsRefused(t *testing.T) {
	s := open(t, t.TempDir())
	must(t, save(s, 0, sample(1, 10)))
	err := s.Save(0, []byte{2}, func(int) iter.Seq[[]byte] { return slices.Values([][]byte{{1}}) }, int(^uint(0)>>2))
	if !errors.Is(err, ErrFull) || !strings.Contains(err.Error(), "free some space") || contents(t, s) != "1:10" {
		t.Errorf("got %v, and the store has %s", err, contents(t, s))
	}
}

func TestRoomIsMadeBeforeADiskIsCalledFull(t *testing.T) {
	s := open(t, t.TempDir())
	for number := range 3 {
		must(t, s.Save(0, nil, func(size int) iter.Seq[[]byte] { return slices.Chunk(sample(number, 2*valueLogBytes).State, size) }, 0))
	}
	logs := func() int {
		names, err := filepath.Glob(filepath.Join(s.dir, "*.vlog"))
		must(t, err)
		return len(names)
	}
	before := logs()
	if err := s.makeRoom(int(^uint(0) >> 2)); !errors.Is(err, ErrFull) || logs() >= before {
		t.Errorf("got %v, and %d value logs of %d are left", err, logs(), before)
	}
}

// The keys and values of format version 1. Every release must read them.
var pinned = [][2]string{
	{"636865636b706f696e742f000000030000000000000001", "0001000000010000000566db68df68657265c6491877"},
	{"636865636b706f696e742f00000003000000000000000100000000", "7374617465"},
}

func TestPinnedCheckpointLoads(t *testing.T) {
	s := open(t, t.TempDir())
	for _, entry := range pinned {
		k, _ := hex.DecodeString(entry[0])
		value, _ := hex.DecodeString(entry[1])
		must(t, s.put(k, value))
	}
	c, err := s.load(3, 1)
	if err != nil || string(c.Position) != "here" || string(c.State) != "state" {
		t.Errorf("got %q, %v", c, err)
	}
}

func TestANewerManifestIsRefusedPlainly(t *testing.T) {
	data := []byte{0, 2, 0, 0, 0, 0}
	_, err := decodeManifest(be.AppendUint32(data, crc32.Checksum(data, castagnoli)))
	if err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "use a newer release") {
		t.Errorf("got %v", err)
	}
}

func FuzzManifest(f *testing.F) {
	seed := manifest{[]segment{{1, 2}}, []byte("here")}.encode()
	f.Add(seed[:len(seed)-4])
	f.Fuzz(func(t *testing.T, body []byte) {
		data := be.AppendUint32(slices.Clone(body), crc32.Checksum(body, castagnoli))
		if m, err := decodeManifest(data); err == nil && !bytes.Equal(m.encode(), data) {
			t.Errorf("%x is read as %+v", data, m)
		}
	})
}
