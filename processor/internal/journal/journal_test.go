package journal

import (
	"bytes"
	"encoding/hex"
	"errors"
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
	seal := func() { w.Seal(80, func(value []byte) { values = append(values, string(value)) }) }
	apply := func(staged bool, events ...alpa.Event) {
		_, err := w.Apply(events, staged)
		must(t, err)
	}
	engine, err := alpa.New(alpa.Options{Window: time.Hour})
	must(t, err)
	day := time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)

	w.Start(engine)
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
	r := NewReader(state)
	for offset, value := range values {
		if err := r.Read(int64(offset), value); err != nil {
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

func TestOtherResultsAreNoticed(t *testing.T) {
	_, values := sample(t)
	state := NewState()
	r := NewReader(state)
	var err error
	for i := 0; i < len(values) && err == nil; i++ {
		if err = r.Read(int64(i), values[i]); state.Commit == 1 {
			state.Engine, _ = alpa.New(alpa.Options{Window: time.Hour, MinSize: 4})
		}
	}
	if !errors.Is(err, ErrDiverged) {
		t.Errorf("got %v", err)
	}
}

func TestANewerVersionIsRefusedPlainly(t *testing.T) {
	err := readAll(NewState(), []string{string(seal([]byte{version + 1}))})
	if err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "use a newer release") {
		t.Errorf("got %v", err)
	}
}

// pinned holds, in hex, the records of format version 1 and then a position. Every release must read it.
const pinned = "testdata/journal-v1.hex"

func TestPinnedJournalAndPositionAreRead(t *testing.T) {
	text, err := os.ReadFile(pinned)
	must(t, err)
	var values []string
	for line := range strings.FieldsSeq(string(text)) {
		value, err := hex.DecodeString(line)
		must(t, err)
		values = append(values, string(value))
	}
	values, position := values[:len(values)-1], values[len(values)-1]
	state := NewState()
	must(t, readAll(state, values))
	if got := maps.Collect(state.Engine.Memberships("")); !maps.Equal(got, map[string]int64{"ann": 0, "名前": 0}) || state.Commit != 3 ||
		!maps.Equal(state.Offsets, map[Source]int64{{"in", 0}: 2, {"in", 3}: 1 << 40}) || state.Topics["in"] != (broker.TopicID{1, 2, 3}) {
		t.Errorf("got %v at %+v", got, state.Position)
	}
	restored, err := Restore([]byte(position), saved(state))
	if must(t, err); !reflect.DeepEqual(restored.Position, state.Position) {
		t.Errorf("got %+v, want %+v", restored.Position, state.Position)
	}
	if _, now := sample(t); !slices.Equal(now, values) {
		t.Error("the same entries are now written as other bytes: that needs a new format version")
	}
}

func FuzzEntry(f *testing.F) {
	_, values := sample(f)
	last := values[len(values)-1]
	f.Add([]byte(last[4 : len(last)-4]))
	f.Fuzz(func(t *testing.T, entry []byte) {
		state := NewState()
		state.Engine, _ = alpa.New(alpa.Options{})
		value := seal(append([]byte{version, 2, 0, 2}, entry...))
		if err := readAll(state, []string{string(value)}); (err == nil) != (state.Commit == 1) {
			t.Errorf("commit %d after %v", state.Commit, err)
		}
	})
}
