package history

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func birth(seq int) string {
	return fmt.Sprintf(`{"type":"birth","community":%d,"from":[],"into":[{"community":%[1]d,"size":3}],"hubs":["a b"],"seq":%[1]d,"step":%[1]d}`, seq)
}

func (h *History) addBirths(t *testing.T, from, to int) {
	for seq := from; seq <= to; seq++ {
		e, err := parse(birth(seq), 1, int64(2*seq))
		must(t, err)
		h.add(e)
	}
}

func openDisk(t *testing.T) *store.Store {
	disk, err := store.Open(t.TempDir(), func(cause error) { t.Error(cause) })
	must(t, err)
	t.Cleanup(func() { _ = disk.Close() })
	return disk
}

func span(t *testing.T, h *History) string {
	events, _, _ := h.Since(0)
	for i, e := range events {
		if e.JSON != birth(int(events[0].Seq)+i) {
			t.Fatalf("event %d is %s", i, e.JSON)
		}
	}
	if len(events) == 0 {
		return "none"
	}
	return fmt.Sprint(events[0].Seq, "-", events[len(events)-1].Seq)
}

func TestTheHistoryComesBackFromABoundedDisk(t *testing.T) {
	disk, last := openDisk(t), 0
	for _, more := range []int{1, 254, 1, 1, 500, 3000, 10, 0} {
		p := &pages{History: New(1000), disk: disk}
		offsets, err := p.load()
		if must(t, err); last > 0 && (span(t, p.History) != fmt.Sprint(max(last-999, 1), "-", last) || offsets[1] != int64(2*last+1)) {
			t.Fatalf("after %d: %s, at %v", last, span(t, p.History), offsets)
		}
		p.addBirths(t, last+1, last+more)
		must(t, p.save())
		last += more
	}
	count := 0
	for _, err := range disk.Pages() {
		must(t, err)
		count++
	}
	if count > 1000/pageEvents+2 {
		t.Errorf("%d pages are left", count)
	}
}

func TestAStartWithoutAHistoryLeavesTheSavedOne(t *testing.T) {
	p := &pages{History: New(1000), disk: openDisk(t)}
	p.addBirths(t, 1, 300)
	must(t, p.save())
	New(0).Follow(t.Context(), nil, broker.Topic{}, p.disk, slog.Default())
	again := &pages{History: New(1000), disk: p.disk}
	if _, err := again.load(); err != nil || span(t, again.History) != "1-300" {
		t.Errorf("%s, %v", span(t, again.History), err)
	}
}

func TestWhatDoesNotFitIsLeftToKafka(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*pages)
		want  string
	}{
		"a damaged page": {func(p *pages) {
			must(t, p.disk.SavePage(store.Page{Number: 1, Data: append(p.encode(page{position: 256}), "\n1:x {}"...)}))
		}, "1-256"},
		"another topic": {func(p *pages) { p.topic[0]++ }, "none"},
	} {
		p := &pages{History: New(1000), disk: openDisk(t)}
		p.addBirths(t, 1, 900)
		must(t, p.save())
		c.spoil(p)
		for range 2 {
			again := &pages{History: New(1000), disk: p.disk, topic: p.topic}
			if _, _ = again.load(); span(t, again.History) != c.want {
				t.Errorf("%s: %s", name, span(t, again.History))
			}
		}
	}
}

func TestThePageFormatIsPinned(t *testing.T) {
	const pinned = "01000000000000000000000000000002 256 0:3 1:15\n" +
		`1:14 {"type":"birth","community":7,"from":[],"into":[{"community":7,"size":3}],"hubs":["a b"],"seq":7,"step":7}`
	p := &pages{topic: broker.TopicID{0: 1, 15: 2}}
	read, err := p.decode([]byte(pinned))
	if must(t, err); read.position != 256 || read.offsets[0] != 3 || len(read.events) != 1 || read.events[0].Community() != 7 || string(p.encode(read)) != pinned {
		t.Errorf("%+v", read)
	}
}

func TestEventsBeforeAGapAreLeftOut(t *testing.T) {
	h := New(100)
	h.addBirths(t, 1, 3)
	h.addBirths(t, 7, 10)
	var got []int64
	events, err := h.Of(t.Context(), "", 9)
	must(t, err)
	for _, e := range events {
		got = append(got, e.Seq)
	}
	if !slices.Equal(got, []int64{7, 8, 9}) {
		t.Error(got)
	}
}

func TestAPartitionWhoseEventsWereDroppedIsNotReadAgain(t *testing.T) {
	p := &pages{History: New(10), disk: openDisk(t)}
	old, err := parse(birth(1), 0, 41)
	must(t, err)
	p.add(old)
	for round := range 2 {
		p.addBirths(t, 20*round+1, 20*round+20)
		must(t, p.save())
		p = &pages{History: New(10), disk: p.disk}
		if offsets, err := p.load(); err != nil || offsets[0] != 42 {
			t.Errorf("%v, %v", offsets, err)
		}
	}
}

func TestAHistoryThatLagsSaysSo(t *testing.T) {
	h := New(100)
	h.addBirths(t, 1, 3)
	h.behind.Store(1)
	if _, err := h.Of(t.Context(), "", 4); err == nil {
		t.Error("an event is missing in silence")
	}
	h.behind.Store(0)
	if events, err := h.Of(t.Context(), "", 4); err != nil || len(events) != 3 {
		t.Errorf("an event that the topic has lost is waited for: %v", err)
	}
}

func TestForeignRecordsAreNoEvents(t *testing.T) {
	for _, value := range []string{"", "{}", "null", `{"seq":1}`, `{"seq":1,"from":null}`, strings.Replace(birth(1), ",", ",\n", 1)} {
		if _, err := parse(value, 0, 0); err == nil {
			t.Errorf("%q is taken", value)
		}
	}
}
