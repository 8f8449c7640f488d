package api

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/alpa/alpa"
)

func group(letters string) (names []string) {
	for _, letter := range letters {
		for i := range 6 {
			names = append(names, fmt.Sprintf("%c%d", letter, i))
		}
	}
	return names
}

// saga has a day for each step. 1, 2 and 3 are born; 2 merges into 1; 4 splits off 1; 3 dies.
func saga(b *bench) {
	var leave []alpa.Event
	for _, name := range group("c") {
		leave = append(leave, alpa.Event{Op: alpa.RemoveNode, Source: name})
	}
	for day, events := range [][]alpa.Event{
		clique(alpa.AddEdge, "", group("a")...), clique(alpa.AddEdge, "", group("b")...), clique(alpa.AddEdge, "", group("c")...),
		clique(alpa.AddEdge, "", group("ab")...),
		slices.Concat(clique(alpa.RemoveEdge, "", group("ab")...), clique(alpa.AddEdge, "", group("ab")[:7]...), clique(alpa.AddEdge, "", group("ab")[7:]...)),
		leave,
	} {
		for i := range events {
			events[i].Time = time.Date(2026, 1, 1+day, 12, 0, 0, 0, time.UTC)
		}
		b.apply(events...)
	}
}

func seqs(events []answer) string {
	return fmt.Sprint(each(events, func(e answer) int64 { return e.Seq }))
}

func TestEventsAreFilteredAndPaged(t *testing.T) {
	b := newBench(t, alpa.Options{}, 100)
	b.apply(clique(alpa.AddEdge, "other", group("z")...)...)
	saga(b)
	for query, want := range map[string]string{
		"": "[6 5 4 3 2 1]", "order=oldest": "[1 2 3 4 5 6]", "type=split,merge": "[5 4]", "type=birth&type=death": "[6 3 2 1]", "community=2": "[4 2]",
		"since=2026-01-03&until=2026-01-05T13:00:00+01:00": "[4 3]", "graph=other": "[1]", "graph=other&until=2026-01-01": "[]",
	} {
		if got := seqs(b.all("events?limit=2&"+query, func(a answer) []answer { return a.Events.list })); got != want {
			t.Errorf("%s: %s, not %s", query, got, want)
		}
	}
	if body := b.serve("events?order=oldest").Body.String(); !strings.Contains(body, strings.Join(b.records[1:], ",")) {
		t.Errorf("%s lacks %v", body, b.records)
	}
}

func TestLineageGoesBackThroughSplitsAndMerges(t *testing.T) {
	b := newBench(t, alpa.Options{}, 100)
	saga(b)
	for id, want := range map[int]string{1: "200[5 4 2 1]", 4: "200[5 4 2 1]", 2: "404[4 2]", 3: "404[6 3]"} {
		if got := seqs(b.get(fmt.Sprint("communities/", id), map[byte]int{'2': 200, '4': 404}[want[0]]).Lineage); got != want[3:] {
			t.Errorf("community %d: %s, not %s", id, got, want)
		}
	}
}

func TestTheTimelineFollowsEachCommunity(t *testing.T) {
	for _, c := range []struct {
		kept        int
		query, want string
	}{
		{100, "", "1[6 6 6 12 7 7]0>0 4[0 0 0 0 5 5]1>0 3[0 0 6 6 6 0]0>0 2[0 6 6 0 0 0]0>1 [0 0 0 0 0 0] [1 2 3 4 5 6]"},
		{100, "limit=2&community=4", "4[0 0 0 0 5 5]1>0 1[6 6 6 12 7 7]0>0 [0 6 12 6 6 0] [1 5]"},
		{100, "from=2&to=4&columns=2&limit=1", "1[6 12]0>0 [6 6] [1]"},
		{2, "", "1[7 7]0>0 4[5 5]1>0 3[6 0]0>0 [0 0] [5 6]"},
		{0, "", "1[7]0>0 4[5]0>0 [0] []"},
	} {
		b := newBench(t, alpa.Options{}, c.kept)
		saga(b)
		a, got := b.get("timeline?"+c.query, http.StatusOK), ""
		for _, band := range a.Bands {
			if got += fmt.Sprintf("%d%v%d>%d ", band.Community, band.Sizes, band.Parent, band.Heir); len(band.Hubs) == 0 && band.Community != 3 {
				t.Errorf("%+v has no hubs", band)
			}
		}
		if got += fmt.Sprint(a.Others, " ", seqs(a.Events.list)); got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

// listen returns the stream's next message at each call.
func listen(t *testing.T, b *bench, query, lastID string) func() string {
	server := httptest.NewServer(b.handler)
	t.Cleanup(server.Close)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+Prefix+"events?"+query, nil)
	must(t, err)
	request.Header.Set("Accept", "text/event-stream")
	request.Header.Set("Last-Event-ID", lastID)
	response, err := server.Client().Do(request)
	must(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	next := func() (message string) {
		for lines.Scan() && lines.Text() != "" {
			message += lines.Text() + "\n"
		}
		return message
	}
	next()
	return next
}

func TestTheStreamIsLiveResumesAndTellsOfGaps(t *testing.T) {
	b := newBench(t, alpa.Options{}, 100)
	all, splits := listen(t, b, "", ""), listen(t, b, "type=split", "")
	saga(b)
	message := func(seq int) string { return fmt.Sprintf("id: %d\ndata: %s\n", seq, b.records[seq-1]) }
	expect := func(next func() string, want ...string) {
		t.Helper()
		for _, each := range want {
			if got := next(); got != each {
				t.Fatalf("got %q, not %q", got, each)
			}
		}
	}
	expect(all, message(1), message(2), message(3), message(4), message(5), message(6))
	expect(splits, message(5))
	expect(listen(t, b, "after=1", "4"), message(5), message(6))
	fromNow, fromAnotherLife := listen(t, b, "", ""), listen(t, b, "", "1000")
	b.apply(clique(alpa.AddEdge, "", group("d")...)...)
	expect(fromNow, message(7))
	expect(fromAnotherLife, message(7))

	b = newBench(t, alpa.Options{}, 2)
	saga(b)
	expect(listen(t, b, "after=1", ""), "event: gap\ndata: {\"after\":1,\"before\":5}\n", message(5))
	if a := b.get("events", http.StatusOK); a.First != 5 || seqs(a.Events.list) != "[6 5]" {
		t.Errorf("%+v", a)
	}
}
