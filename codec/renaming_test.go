package codec

import (
	"strings"
	"testing"
	"time"

	"example.com/alpa/alpa"
)

func TestOpsPrefixesAndPaths(t *testing.T) {
	ops := Options{Fields: map[string]string{"op": "event"}, Ops: map[string]string{"Unfollow": "remove_edge", "1": "add_edge", "view": "ignore"}}
	rest := Options{Ops: map[string]string{"*": "ignore"}}
	prefixes := Options{SourcePrefix: "user:", TargetPrefix: "device:"}
	runMessageCases(t, []messageCase{
		{name: "mapped", value: `{"event":"UNFOLLOW","source":1,"target":2}`, options: ops, want: "-1|2"},
		{name: "a number", value: `{"event":1,"source":1,"target":2}`, options: ops, want: "+1|2"},
		{name: "ignored", value: `{"event":"view"}`, options: ops, want: "empty"},
		{name: "ignored in an array", value: `[{"event":"view"},{"source":1,"target":2}]`, options: ops, want: "+1|2"},
		{name: "ignored, but broken", value: `{"event":"view"}{"source":1,"target":2}`, options: ops, want: "!the end of the record"},
		{name: "unmapped", value: `{"event":"like"}`, options: ops, want: "!--op"},
		{name: "all others", value: `{"op":"like"}`, options: rest, want: "empty"},
		{name: "but our own", value: `{"op":"TICK"}`, options: rest, want: "tick"},
		{name: "prefixes", value: `[{"source":1,"target":1},{"op":"remove_edge","id":"e"}]`, options: prefixes, want: "+user:1|device:1 -|#e"},
		{name: "neighbors", value: `{"op":"add_node","node":1,"neighbors":[2]}`, options: prefixes, want: "+user:1 +user:1|device:2"},
		{name: "a lone target", value: "- device:2", options: prefixes, want: "-device:2"},
		{name: "too long with it", value: "+ a " + strings.Repeat("b", alpa.MaxIDBytes), options: prefixes, want: "!the limit"},
		{name: "elements", value: `{"parties":[{"id":"a"},{"id":"b"}]}`, options: fields("source=parties.0.id", "target=parties.1.id"), want: "+a|b"},
	})
}

func TestRowsAreRenamedToo(t *testing.T) {
	o := Options{Ops: map[string]string{"quit": "remove_edge", "view": "ignore"}, SourcePrefix: "u", TargetPrefix: "d"}
	got, errs := drain(t, open(t, strings.NewReader("source,target,op\n1,1,+\n1,2,view\n1,1,Quit\n"), o, "-"))
	if want := "+u1|d1; -u1|d1"; got != want {
		t.Errorf("got %s %v, want %s", got, errs, want)
	}
}

func TestAWrongOpIsRefused(t *testing.T) {
	if _, err := NewDecoder(Options{Ops: map[string]string{"add_edge": "follow"}}); err == nil || !strings.Contains(err.Error(), "value first") {
		t.Errorf("got %v", err)
	}
}

func TestAPlainMessageAllocatesNothing(t *testing.T) {
	d, dst := newDecoder(t, Options{}), make([]alpa.Event, 0, 1)
	m := &Message{Key: "a", Value: `{"event":"x","source":"a","target":"b"}`, Time: time.Unix(1, 0), Headers: headers{"trace": "1"}}
	if n := testing.AllocsPerRun(10, func() { _, _ = d.DecodeMessage(t.Context(), dst, m) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestPrefixesNeverSplitAListedNode(t *testing.T) {
	const gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
	apart, same := Options{SourcePrefix: "u", TargetPrefix: "d"}, Options{SourcePrefix: "u", TargetPrefix: "u"}
	runFileCases(t, []fileCase{
		{name: "GML", text: gml, options: apart, want: "+1; +2; +1|2", says: "lists its nodes"},
		{name: "GraphML", text: `<graphml><graph><node id="u1"/><node id="d1"/><edge source="d1" target="u1"/></graph></graphml>`, options: apart, want: "+u1; +d1; +d1|u1", says: "lists its nodes"},
		{name: "Pajek", text: "*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", options: apart, want: "+1; +2; +1|2", says: "lists its nodes"},
		{name: "Gephi", text: `{"an":{"1":{},"2":{}}}` + "\n" + `{"ae":{"e":{"source":"1","target":"2"}}}`, options: apart, want: "+1 +2; +1|2#e", says: "lists its nodes"},
		{name: "one prefix", text: gml, options: same, want: "+u1; +u2; +u1|u2"},
		{name: "a name that starts with it", text: "+ uma\n+ uma bob\n", options: same, want: "+uuma; +uuma|ubob"},
	})
}
