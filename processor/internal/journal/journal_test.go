package journal

import (
	"bytes"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sample writes three entries with every operation, in small parts.
func sample(t testing.TB) (state *State, values []string) {
	state = NewState()
	w := NewWriter(state)
	seal := func() { w.Seal(110, func(value []byte) { values = append(values, string(value)) }) }
	apply := func(staged bool, events ...alpa.Event) {
		_, err := w.Apply(events, staged)
		must(t, err)
	}
	day := time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)

	must(t, w.Start(alpa.Options{}))
	apply(false, alpa.Event{Op: alpa.AddNode, Source: "gone"})
	w.Rewind()
	must(t, w.Start(alpa.Options{Window: time.Hour, MinSize: 2}))
	w.SetTopic("in", broker.TopicID{1, 2, 3})
	w.SetOffset(Source{"in", 0}, 0)
	seal()
	apply(true, alpa.Event{Source: "ann", Target: "bob", Weight: 1, Time: day})
	apply(false, alpa.Event{Source: "bob", Target: "名前", Weight: 2.5, ID: "e1", Time: day.Add(-time.Nanosecond)}, alpa.Event{Op: alpa.AddNode, Graph: "eu", Source: "x", Time: day.AddDate(0, 0, 1)})
	w.CloseWindows(day.Add(time.Hour))
	w.SetOffset(Source{"in", 0}, 2)
	seal()
	apply(false, alpa.Event{Op: alpa.RemoveEdge, ID: "e1"}, alpa.Event{Op: alpa.RemoveNode, Source: "bob"}, alpa.Event{Op: alpa.Tick})
	apply(false)
	w.Flush()
	w.SetOffset(Source{"in", 3}, 1<<40)
	seal()
	state.Next = int64(len(values))
	return state, values
}

func readAll(state *State, values []string) error {
	r, from := NewReader(state, 0)
	for offset := from; offset < int64(len(values)); offset++ {
		if err := r.Read(offset, values[offset]); err != nil {
			return err
		}
	}
	return nil
}

func saved(s *State) []byte {
	engine, _ := s.Engine.MarshalBinary()
	return engine
}

func TestAReaderArrivesWhereTheWriterDidFromAnyCheckpoint(t *testing.T) {
	want, values := sample(t)
	for cut := range values {
		state := NewState()
		if must(t, readAll(state, values[:cut])); state.Engine != nil {
			var err error
			state, err = Restore(state.Encode(), saved(state))
			must(t, err)
		}
		must(t, readAll(state, values))
		if !reflect.DeepEqual(state.Position, want.Position) || !bytes.Equal(saved(state), saved(want)) {
			t.Errorf("from record %d: got %+v, want %+v", cut, state.Position, want.Position)
		}
	}
}

func TestLostDoubledAndChangedRecordsAreNoticed(t *testing.T) {
	_, values := sample(t)
	for i := range len(values) - 1 {
		changed := slices.Clone(values)
		changed[i] = changed[i][:5] + "?" + changed[i][6:]
		for how, spoilt := range map[string][]string{
			"lost": slices.Delete(slices.Clone(values), i, i+1), "doubled": slices.Insert(slices.Clone(values), i, values[i]), "changed": changed,
		} {
			if err := readAll(NewState(), spoilt); !errors.Is(err, ErrDamaged) {
				t.Errorf("record %d %s: got %v", i, how, err)
			}
		}
	}
}

func TestAnotherMethodGoesOnFromWhatWasPublished(t *testing.T) {
	want, values := sample(t)
	state := NewState()
	r, _ := NewReader(state, 0)
	for i, value := range values {
		if must(t, r.Read(int64(i), value)); state.Commit == 1 {
			state.Engine, _ = alpa.New(alpa.Options{Window: time.Hour, MinSize: 1})
		}
	}
	if state.Divergence == nil {
		t.Fatal("the other results went unnoticed")
	}
	state.Engine.Resume(state.Divergence)
	for _, graph := range []string{"", "eu"} {
		if got, want := maps.Collect(state.Engine.Memberships(graph)), maps.Collect(want.Engine.Memberships(graph)); !maps.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestAStateFromAnotherHistoryDoesNotJoin(t *testing.T) {
	_, values := sample(t)
	for cut := 1; cut <= len(values); cut++ {
		state := NewState()
		if must(t, readAll(state, values[:cut])); state.Engine == nil {
			continue
		}
		state.Digest++
		r, from := NewReader(state, 0)
		var err error
		for ; from < int64(len(values)) && err == nil; from++ {
			err = r.Read(from, values[from])
		}
		if r.Joined() || (state.Commit < 3) != errors.Is(err, ErrDamaged) {
			t.Errorf("from record %d: joined %v, %v", cut, r.Joined(), err)
		}
	}
}

func segmentsOf(s *State) (values []string) {
	frozen := s.Engine.Freeze()
	defer frozen.Close()
	for value := range (&Checkpoint{Position: s.Position, Engine: frozen.Chunks}).Segments(200) {
		values = append(values, string(value))
	}
	return values
}

func newest(t testing.TB, values []string) (*State, error) {
	var c Catalogue
	for offset, value := range values {
		must(t, c.Read(int64(offset), value))
	}
	if len(c.Whole()) == 0 {
		return nil, errors.New("no checkpoint is whole")
	}
	l := c.Whole()[0]
	return l.Load(func(visit func(string)) error {
		for _, value := range values[l.From:l.To] {
			visit(value)
		}
		return nil
	})
}

func TestTheNewestWholeCheckpointIsFoundAmongTornDoubledAndLateOnes(t *testing.T) {
	want, entries := sample(t)
	older := NewState()
	must(t, readAll(older, entries[:len(entries)-1]))
	late, segments := segmentsOf(older), segmentsOf(want)
	for name, c := range map[string]struct {
		values []string
		want   *State
	}{
		"doubled":     {slices.Concat(entries, segments[:2], segments, segments[:1]), want},
		"interleaved": {slices.Concat(late[:1], segments[:1], late[1:2], []string{string(Probe())}, segments[1:], late[2:]), want},
		"torn":        {slices.Concat(late, segments[:len(segments)-1]), older},
		"cut":         {slices.Concat(segments[1:], late), older},
	} {
		got, err := newest(t, c.values)
		if must(t, err); !reflect.DeepEqual(got.Position, c.want.Position) || !bytes.Equal(saved(got), saved(c.want)) {
			t.Errorf("%s: got %+v", name, got.Position)
		}
	}
	follower := NewState()
	if must(t, readAll(follower, slices.Concat(entries, segments, late))); follower.Shared != want.Mark {
		t.Errorf("a reader takes %+v for the newest checkpoint", follower.Shared)
	}
}

func TestANewerVersionIsRefusedPlainly(t *testing.T) {
	err := readAll(NewState(), []string{string(seal([]byte{version + 1}))})
	if err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "use a newer release") {
		t.Errorf("got %v", err)
	}
}

// pinned holds, in hex, records of format version 1: entries, a checkpoint after them, a probe and a claim.
// Every release must read it.
const pinned = "testdata/journal-v1.hex"

const pinnedTerms = "\x01\x06\x22--seed=1 --ttl=0s\x04in\x08\xec\xb0\xe9\x71"

func TestPinnedRecordsAreRead(t *testing.T) {
	text, err := os.ReadFile(pinned)
	must(t, err)
	var values []string
	for line := range strings.FieldsSeq(string(text)) {
		value, err := hex.DecodeString(line)
		must(t, err)
		values = append(values, string(value))
	}
	values, claim := values[:len(values)-1], values[len(values)-1]
	terms := Terms{[]string{"--seed=1", "--ttl=0s"}, map[string]int32{"in": 4}}
	var shared []any
	for _, value := range []string{claim, pinnedTerms} {
		must(t, ReadShared(value, func(graph string, shard int32) { shared = append(shared, graph, shard) }, func(t Terms) { shared = append(shared, t) }))
	}
	if !reflect.DeepEqual(shared, []any{"eu", int32(3), terms}) || string(terms.Encode()) != pinnedTerms {
		t.Errorf("got %v, and %q", shared, terms.Encode())
	}
	state := NewState()
	must(t, readAll(state, values))
	restored, err := newest(t, values)
	must(t, err)
	for _, s := range []*State{state, restored} {
		if got := maps.Collect(s.Engine.Memberships("")); !maps.Equal(got, map[string]int64{"ann": 0, "名前": 0}) || s.Commit != 3 || s.Mark != state.Shared ||
			!maps.Equal(s.Offsets, map[Source]int64{{"in", 0}: 2, {"in", 3}: 1 << 40}) || s.Topics["in"] != (broker.TopicID{1, 2, 3}) {
			t.Errorf("got %v at %+v", got, s.Position)
		}
	}
	if s, now := sample(t); !slices.Equal(slices.Concat(now, segmentsOf(s), []string{string(Probe())}), values) || string(Claim("eu", 3)) != claim {
		t.Error("the same records are now written as other bytes: that needs a new format version")
	}
}

func FuzzEntry(f *testing.F) {
	f.Add([]byte("\x04\x02\x00\x02a\x02b\x08\x0e\x00\x00\x02\x04zz\x0a"))
	f.Fuzz(func(t *testing.T, entry []byte) {
		state := NewState()
		state.Engine, _ = alpa.New(alpa.Options{})
		value := seal(append(begin(nil, kindEntry, 1, int64(crc32.Checksum(entry, castagnoli)), 0, 1), entry...))
		err := readAll(state, []string{string(value)})
		if (err == nil) != (state.Commit == 1) {
			t.Errorf("commit %d after %v", state.Commit, err)
		}
		if err == nil && state.Divergence != nil {
			state.Engine.Resume(state.Divergence)
			_, _ = state.Engine.Apply()
		}
	})
}

func FuzzSegment(f *testing.F) {
	s, _ := sample(f)
	f.Add(append(appendText(nil, string(s.Encode())), saved(s)...))
	f.Fuzz(func(t *testing.T, piece []byte) {
		value := seal(append(begin(nil, kindSegment, 1, 1, int64(crc32.Checksum(piece, castagnoli)), 0, 1), piece...))
		if state, err := newest(t, []string{string(value)}); err == nil && state.Engine == nil {
			t.Error("a state without an engine")
		}
	})
}
