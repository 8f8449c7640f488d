package integration

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/twmb/franz-go/pkg/kgo"
)

func (a *app) results() []*kgo.Record { return append(a.read("communities"), a.read("memberships")...) }

// headerLines are the headers of all results, without the application's name.
func (a *app) headerLines() (lines []string) {
	for _, r := range a.results() {
		lines = append(lines, strings.Replace(fmt.Sprintf("%q", r.Headers), "/alpa/"+a.id, "/alpa/APP", 1))
	}
	return lines
}

func isForbiddenInCloudEvents(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Noncharacter_Code_Point, r)
}

// checkCloudEvents compares each result's headers with its key and value, and returns the ids.
func (a *app) checkCloudEvents() map[string]bool {
	t, ids := a.t, map[string]bool{}
	for _, r := range a.results() {
		var value struct {
			Type, Time string
			Community  int64
		}
		graph, subject := nodeOfKey(t, r.Key)
		kind, contentType := "alpa.node.removed", ""
		if r.Value != nil {
			must(t, json.Unmarshal(r.Value, &value))
			kind, contentType = "alpa.node.assigned", "application/json"
		} else {
			value.Time = header(r, "ce_time")
		}
		if strings.HasSuffix(r.Topic, "-communities") {
			graph, subject, kind = string(r.Key), fmt.Sprint(value.Community), "alpa.community."+value.Type
		}
		source, err := url.Parse(header(r, "ce_source"))
		must(t, err)
		named, err := url.PathUnescape(header(r, "ce_subject"))
		must(t, err)
		got := []string{header(r, "ce_specversion"), source.Path, source.Query().Get("graph"), named, header(r, "ce_type"), header(r, "ce_time"), header(r, "content-type")}
		if want := []string{"1.0", "/alpa/" + a.id, graph, subject, kind, value.Time, contentType}; !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
		for _, h := range r.Headers {
			if len(h.Value) == 0 || !utf8.Valid(h.Value) || strings.ContainsFunc(string(h.Value), isForbiddenInCloudEvents) {
				t.Fatalf("%q is no string of CloudEvents", h)
			}
		}
		// The id must be unique even without the luck of its digest.
		id := header(r, "ce_id")
		for _, unique := range []string{id, source.String() + " " + id[:strings.LastIndexByte(id, '-')+1]} {
			if ids[unique] {
				t.Fatalf("%s comes twice", unique)
			}
			ids[unique] = true
		}
	}
	if len(ids) == 0 {
		t.Fatal("there are no results")
	}
	return ids
}

func TestCloudEventsAddOnlyHeadersWhichDependOnTheInputAlone(t *testing.T) {
	t.Parallel()
	input := append(showcase(t), `{"source":"broken"`)
	a := newApp(t).withInput(input[:len(input)/2]...)
	a.runToEnd("--cloudevents")
	a.produce(input[len(input)/2:]...)
	a.elsewhere().runToEnd("--cloudevents")
	a.checkCloudEvents()

	plain, replayed := a.sibling(), a.sibling()
	plain.runToEnd()
	withoutHeaders := func(records []*kgo.Record) (lines []string) {
		for _, r := range records {
			lines = append(lines, fmt.Sprintf("%q %v %q %v", r.Key, r.Key == nil, r.Value, r.Value == nil))
		}
		return lines
	}
	sameLines(t, withoutHeaders(a.results()), withoutHeaders(plain.results()))
	if slices.ContainsFunc(plain.results(), func(r *kgo.Record) bool { return len(r.Headers) > 0 }) {
		t.Error("there are headers that nobody asked for")
	}
	if got, want := fmt.Sprint(a.read("dead-letters")[0].Headers), fmt.Sprint(plain.read("dead-letters")[0].Headers); got != want {
		t.Errorf("a dead letter has %s, want %s", got, want)
	}
	a.replay("--publish-as", replayed.id, "--cloudevents")
	sameLines(t, replayed.headerLines(), a.headerLines())
	start(t, strings.NewReader("+ 1 2"), "replay", "-", "--cloudevents").succeeds().says("is for --publish-as")
}

func TestCloudEventsKeepTheirIDsApartAcrossResets(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(churn(41, 500)...)
	for _, flags := range [][]string{nil, {"--step", "1h"}} {
		a.runToEnd(append(flags, "--cloudevents")...)
		a.reset("--cloudevents").succeeds()
	}
	a.checkCloudEvents()

	// An application that starts over counts its steps from 1 again.
	first, second := a.sibling(), a.sibling()
	alpa(t, "+ ann", "replay", "-", "--brokers", brokers, "--publish-as", first.id, "--cloudevents")
	alpa(t, "+ 名前", "replay", "-", "--brokers", brokers, "--publish-as", second.id, "--cloudevents")
	if id := header(first.results()[0], "ce_id"); !strings.HasPrefix(id, "1-1-") || second.checkCloudEvents()[id] {
		t.Errorf("id %s is wrong, or stands for two results", id)
	}
	if subject := header(second.results()[0], "ce_subject"); subject != "名前" {
		t.Errorf("a name that needs no escape is %q", subject)
	}
}

func TestTheOfficialSDKReadsTheCloudEvents(t *testing.T) {
	t.Parallel()
	python := os.Getenv("SUBSCRIBER_PYTHON")
	if python == "" {
		t.Skip("needs Python: run make test-kafka")
	}
	a := newApp(t).withInput(showcase(t)...)
	a.runToEnd("--cloudevents")
	a.reset("--cloudevents").succeeds()
	var records strings.Builder
	var want []string
	for _, r := range a.results() {
		must(t, json.NewEncoder(&records).Encode(map[string]any{"key": r.Key, "value": r.Value, "headers": r.Headers}))
		var data any
		if r.Value != nil {
			data = parseJSON(t, r.Value)
		}
		want = append(want, fmt.Sprint([]any{header(r, "ce_id"), header(r, "ce_source"), header(r, "ce_type"), header(r, "ce_subject"), data}))
	}
	var got []string
	for line := range strings.Lines(startProgram(t, python, strings.NewReader(records.String()), "cloudevents/read.py").succeeds().stdout.String()) {
		got = append(got, fmt.Sprint(parseJSON(t, []byte(line))))
	}
	sameLines(t, got, want)
}
