package codec

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"example.com/alpa/alpa"
)

var (
	timedStep = alpa.Step{Number: 812, Time: time.Date(2026, 1, 5, 10, 0, 0, 0, time.UTC)}
	namedStep = alpa.Step{Number: 1, Graph: "g"}
	split     = alpa.Change{
		Type: alpa.Split, Community: 7, Seq: 31, Hubs: []string{"ann", "bob"},
		From: []alpa.Size{{Community: 7, Size: 100}}, Into: []alpa.Size{{Community: 7, Size: 55}, {Community: 10, Size: 45}},
	}
)

func TestOutput(t *testing.T) {
	for _, c := range []struct {
		got  []byte
		want string
	}{
		{
			AppendMembership([]byte(">"), &timedStep, alpa.Membership{Node: "ann", Community: 17, Previous: 4}),
			`>{"type":"membership","node":"ann","community":17,"previous":4,"step":812,"time":"2026-01-05T10:00:00Z"}`,
		},
		{
			AppendMembership(nil, &namedStep, alpa.Membership{Node: "é\"\\\n"}),
			`{"type":"membership","node":"é\"\\\u000a","community":null,"previous":null,"step":1,"graph":"g"}`,
		},
		{
			AppendMembership(nil, &alpa.Step{Number: 2, Time: time.UnixMilli(1500)}, alpa.Membership{Node: "cy", Previous: 4, Removed: true}),
			`{"type":"membership","node":"cy","community":null,"removed":true,"previous":4,"step":2,"time":"1970-01-01T00:00:01.5Z"}`,
		},
		{
			AppendChange(nil, &timedStep, &split),
			`{"type":"split","community":7,"from":[{"community":7,"size":100}],"into":[{"community":7,"size":55},{"community":10,"size":45}],"hubs":["ann","bob"],"seq":31,"step":812,"time":"2026-01-05T10:00:00Z"}`,
		},
		{
			AppendChange(nil, &namedStep, &alpa.Change{Type: alpa.Death, Community: 8, Seq: 1}),
			`{"type":"death","community":8,"from":[],"into":[],"hubs":[],"seq":1,"step":1,"graph":"g"}`,
		},
		{AppendMembershipKey(nil, "", `a"b`), `a"b`},
		{AppendMembershipKey(nil, "g", "n"), `{"graph":"g","node":"n"}`},
		{AppendMembershipKey(nil, "", `{"graph":"g","node":"n"}`), `{"graph":"","node":"{\"graph\":\"g\",\"node\":\"n\"}"}`},
		{AppendRecord(nil, Record{}), `[]`},
		{AppendRecord(nil, Record{Events: []alpa.Event{{Source: "a", Target: "b", Weight: 1}}}), `{"source":"a","target":"b"}`},
		{
			AppendRecord(nil, Record{Events: []alpa.Event{{Op: alpa.Tick}, {Op: alpa.RemoveNode, Source: "a"}}, More: true}),
			`[{"op":"tick","more":true},{"op":"remove_node","node":"a"}]`,
		},
	} {
		if string(c.got) != c.want {
			t.Errorf("got  %s\nwant %s", c.got, c.want)
		}
	}
}

func TestParseChange(t *testing.T) {
	graph, step, c, err := ParseChange(AppendChange(nil, &namedStep, &split))
	if err != nil || graph != "g" || step != 1 || !reflect.DeepEqual(c, split) {
		t.Errorf("got %q, %d, %+v, %v", graph, step, c, err)
	}
	for _, value := range []string{"", "null", `{"type":"membership"}`} {
		if _, _, _, err := ParseChange([]byte(value)); err == nil {
			t.Errorf("%q was accepted", value)
		}
	}
}

func TestRecordsRoundTrip(t *testing.T) {
	random, d := rand.New(rand.NewPCG(1, 2)), newDecoder(t, Options{})
	for range 20_000 {
		want := Record{More: random.IntN(4) == 0}
		for range random.IntN(4) {
			want.Events = append(want.Events, randomEvent(random))
		}
		text := AppendRecord(nil, want)
		got, err := d.Decode(nil, string(text), time.Time{})
		if err != nil || got.More != want.More || !slices.Equal(got.Events, want.Events) {
			t.Fatalf("%s\ngot  %+v, %v\nwant %+v", text, got, err, want)
		}
	}
}

func randomEvent(random *rand.Rand) alpa.Event {
	name := func(atLeast int) string {
		letters := []rune("a07 \"\\/\n\x00\x7f{,é\u2028\uFFFD😀")
		runes := make([]rune, atLeast+random.IntN(3))
		for i := range runes {
			runes[i] = letters[random.IntN(len(letters))]
		}
		return string(runes)
	}
	e := alpa.Event{Op: alpa.Op(random.IntN(5)), Graph: name(0)}
	if e.Op != alpa.Tick {
		e.Source = name(1)
	}
	if e.Op == alpa.AddEdge || e.Op == alpa.RemoveEdge {
		e.Target, e.ID = name(1), name(0)
	}
	if e.Op == alpa.AddEdge {
		e.Weight = []float64{0, 1, 5e-324, alpa.MaxWeight, random.ExpFloat64()}[random.IntN(5)]
	}
	if random.IntN(2) == 0 {
		e.Time = time.Unix(0, random.Int64N(8e18)-4e18).UTC()
	}
	return e
}
