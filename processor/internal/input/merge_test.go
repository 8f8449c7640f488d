package input

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
)

// deliver sends one chunk with a record for each word: "a5" is node a at second 5, and "a5+" has more of its step to come.
func deliver(m *Merger, f *feed, caughtUp bool, words string) {
	for word := range strings.FieldsSeq(words) {
		event := alpa.Event{Source: word[:2], Time: time.Unix(int64(word[1]-'0'), 0)}
		f.add(codec.Record{Events: append(f.chunk.events, event), More: len(word) > 2}, 0)
	}
	f.chunk.caughtUp = caughtUp
	_ = f.send()
	m.Poll()
}

func drain(m *Merger) string {
	var taken []string
	for r := m.Peek(); r != nil; r = m.Peek() {
		taken = append(taken, r.Events[0].Source)
		m.Advance()
	}
	return strings.Join(taken, " ")
}

func TestALaneIsWaitedForOnlyWhileItHasLag(t *testing.T) {
	m := NewMerger(t.Context())
	a, b := m.addLane(new(Lane), 10), m.addLane(new(Lane), 10)
	for i, step := range []struct {
		feed        *feed
		caughtUp    bool
		words, want string
	}{
		{b, false, "b1 b3 b5", ""},
		{a, false, "a1 a2", "a1 b1 a2"},
		{a, true, "", "b3 b5"},
		{a, true, "a4 a6+ a9", ""},
		{b, true, "b7", "a4 a6 a9 b7"},
		{b, true, "b0", "b0"},
	} {
		deliver(m, step.feed, step.caughtUp, step.words)
		if got := drain(m); got != step.want {
			t.Fatalf("step %d: got %q, want %q", i+1, got, step.want)
		}
	}
	if !m.CaughtUp() {
		t.Error("the merger is not caught up")
	}
}

func TestAFailureComesAfterTheRecordsBeforeIt(t *testing.T) {
	m, failure := NewMerger(t.Context()), errors.New("lost")
	f := m.addLane(new(Lane), 10)
	deliver(m, f, false, "a1 a2")
	f.finish(failure)
	m.Poll()
	if done, _ := m.Done(); done || drain(m) != "a1 a2" {
		t.Error("the failure overtook the records")
	}
	if done, err := m.Done(); !done || !errors.Is(err, failure) {
		t.Errorf("got %v, %v", done, err)
	}
}

func TestABacklogIsNotReadAheadWithoutBound(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, sent := NewMerger(t.Context()), 0
		defer m.Close()
		f := m.addLane(new(Lane), 1)
		go func() {
			for err := error(nil); err == nil; err = f.send() {
				f.add(codec.Record{}, 0)
				sent++
			}
		}()
		for taken := range 20 {
			synctest.Wait()
			if m.Poll(); sent != taken+chunksAhead {
				t.Fatalf("%d chunks read with %d taken", sent, taken)
			}
			m.Advance()
		}
	})
}
