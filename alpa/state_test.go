package alpa

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// pinnedState is a state of format version 1. Every release must load it; never write it again.
const pinnedState = "testdata/state-v1.bin"

// sampleEngine has something in every part of the format, an open step included.
func sampleEngine(t testing.TB) *Engine {
	e := mustNew(t, Options{Seed: 7, TTL: time.Hour, SumRepeats: true, Resolution: 1.25})
	for _, record := range [][]Event{
		append(clique(0, 5), at(edge(0, 1), 1)),
		append(clique(5, 9), at(edge(4, 5), 2)),
		{{Source: "1", Target: "2", ID: "call", Weight: 0.1}, {Op: AddNode, Source: "名前"}, {Op: RemoveNode, Source: "3"}},
		{{Graph: "eu", Source: "a", Target: "b", Weight: 2.5}},
	} {
		if _, err := e.Apply(record...); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := e.Stage(at(edge(8, 9), 3), Event{Op: RemoveEdge, Source: "5", Target: "6"}); err != nil {
		t.Fatal(err)
	}
	return e
}

func TestPinnedStateLoads(t *testing.T) {
	data, err := os.ReadFile(pinnedState)
	if err != nil {
		t.Fatal(err)
	}
	e, err := Load(data)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(saved(e), data) {
		t.Error("the same state is now saved as other bytes: that needs a new format version")
	}
	if got, want := e.Stats(), (Stats{Graphs: 2, Nodes: 12, Edges: 14, Communities: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got, want := e.Options(), sampleEngine(t).Options(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	e.Flush()
	if got, want := groups(e), "[0 1 2 4] [5 6 7 8 9] [名前]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := tell(t, e, at(Event{Op: Tick}, 63)), "death 1 [{1 3}] []; death 2 [{2 4}] []"; got != want {
		t.Errorf("after the TTL: got %q, want %q", got, want)
	}
}

func sealed(body []byte) []byte {
	return binary.BigEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, castagnoli))
}

func TestDamageIsNoticed(t *testing.T) {
	data := saved(sampleEngine(t))
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 0x10
		for _, damaged := range [][]byte{flipped, data[:i], sealed(data[:min(i, len(data)-5)])} {
			if _, err := Load(damaged); !errors.Is(err, ErrDamaged) {
				t.Fatalf("byte %d: got %v", i, err)
			}
		}
	}
}

func TestANewerVersionIsRefusedPlainly(t *testing.T) {
	_, err := Load(sealed([]byte("ALPA\x00\x02")))
	if err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "use a newer release") {
		t.Errorf("got %v", err)
	}
}

func FuzzLoad(f *testing.F) {
	data := saved(sampleEngine(f))
	f.Add(data[:len(data)-4])
	f.Fuzz(func(t *testing.T, body []byte) {
		if e, err := Load(sealed(body)); err == nil {
			if _, err := Load(saved(e)); err != nil {
				t.Errorf("a state that loaded does not load again: %v", err)
			}
		}
	})
}
