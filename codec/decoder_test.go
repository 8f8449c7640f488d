package codec

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/alpa/alpa"
)

func TestDecode(t *testing.T) {
	edges := Options{Format: "edges"}
	for _, c := range []struct {
		value, want string
		options     Options
	}{
		{value: `{"op":"add_edge","source":"ann","target":"bob","weight":2.5,"time":"2026-01-05T10:00:00Z"}`, want: "+ann|bob*2.5@2026-01-05T10:00:00Z"},
		{value: `{"op":"remove_edge","source":"ann","target":"bob"}`, want: "-ann|bob"},
		{value: `{"op":"remove_edge","id":9}`, want: "-|#9"},
		{value: `{"op":"add_node","node":"cy","neighbors":["ann",7],"graph":"g"}`, want: "+cy/g +cy|ann/g +cy|7/g"},
		{value: `{"op":"remove_node","node":"cy"}`, want: "-cy"},
		{value: `{"op":"tick","source":{"of":"another kind"}}`, want: "tick"},
		{value: `[{"source":1,"target":"2"},{"op":"remove_node","node":3}]`, want: "+1|2 -3"},
		{value: ` [ ] `, want: ""},
		{value: `[{"source":1,"target":2},{"op":"tick","more":true}]`, want: "+1|2 tick ..."},
		{value: `{"source":1,"target":2,"more":false}`, want: "+1|2"},
		{value: `{"more":true}`, want: "..."},
		{value: `{"source":-9223372036854775807,"target":123456789012345678901234567890}`, want: "+-9223372036854775807|123456789012345678901234567890"},
		{value: `{"op":null,"source":1,"target":2,"weight":null,"time":null,"id":null,"graph":null}`, want: "+1|2"},
		{value: `{"source":1,"target":2,"weight":0,"x":{"source":[true,false,null,1e9]}}`, want: "+1|2*0"},
		{value: `{"source":1,"target":2,"weight":"1.5","time":1767607200123}`, want: "+1|2*1.5@2026-01-05T10:00:00.123Z"},
		{value: `{"\u0073ource":"\u00e9\"\/","target":"\ud83d\ude00"}`, want: `+é"/|😀`},
		{value: "\uFEFF{\n\"source\": 1,\r\n\"target\": 2\n}\n", want: "+1|2"},
		{value: "+ 1 2", want: "+1|2"},
		{value: "# day 1\r\n+ a\n+\ta  b 2.5 # heavy\n\n- a b\r- a\n+ #go #rust", want: "+a +a|b*2.5 -a|b -a +#go|#rust"},
		{value: "a,b,2", want: "+a|b*2", options: edges},
		{value: "a b 1767607200\nc;d;0,5", want: "+a|b@2026-01-05T10:00:00Z +c|d*0.5", options: edges},
		{value: "20\ta\tb\tx", want: "+a|b@1970-01-01T00:00:20Z", options: Options{Format: "edges", Columns: []string{"time", "source", "target"}}},
		{
			value: `{"id":5,"to":{"user":{"name":"bob"}},"a.b":3,"target":"no"}`, want: "+5|bob*3",
			options: Options{Fields: map[string]string{"source": "id", "target": "to.user.name", "weight": "a.b"}},
		},
	} {
		r, err := newDecoder(t, c.options).Decode(nil, c.value, time.Time{})
		if got := show(r); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.value, got, err, c.want)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	d := newDecoder(t, Options{})
	dst := []alpa.Event{{Op: alpa.Tick}}
	for value, says := range map[string]string{
		`not json`:                                      "neither a JSON event",
		`a,b`:                                           "--format edges",
		`null`:                                          "neither",
		`{"source":1,"target":2`:                        "ends too early",
		`{"source":1,"target":2}{}`:                     "expected the end",
		`{"source":01,"target":2}`:                      "byte 12",
		`{"source":"a\x","target":2}`:                   "an escape",
		`[{"source":1,"target":2},]`:                    "element 2",
		`[[{"source":1,"target":2}]]`:                   "expected an object",
		`[{"source":1,"target":2},{"source":1}]`:        "element 2: an edge needs both",
		`{}`:                                            "--field",
		`{"op":"link","source":1,"target":2}`:           `unknown op "link"`,
		`{"op":"remove_node","source":1}`:               "the node's id",
		`{"source":1.5,"target":2}`:                     "no id",
		`{"source":1,"target":true}`:                    "no id",
		`{"source":"\ud800","target":2}`:                "not UTF-8",
		"{\"source\":\"\xff\",\"target\":2}":            "not UTF-8",
		`{"source":1,"target":2,"weight":-1}`:           "negative",
		`{"source":1,"target":2,"weight":1e999}`:        "not a finite number",
		`{"source":1,"target":2,"weight":"NaN"}`:        "not a finite number",
		`{"source":1,"target":2,"weight":[1]}`:          "not a number",
		`{"op":"tick","time":"soon"}`:                   "cannot read the time",
		`{"op":"tick","time":"0001-01-01T00:00:00Z"}`:   "outside 1700",
		`{"op":"tick","time":99999999999}`:              "outside 1700",
		`{"op":"add_node","node":1,"neighbors":"a"}`:    "not an array",
		`{"op":"add_node","node":1,"neighbors":[null]}`: "needs both",
		"+ 1 2\n* 2 3":                                  "is not an event",
		"- 1 2 3":                                       "is not an event",
		"+ 1 2 heavy":                                   "not a number",
		"+ 1 " + strings.Repeat("x", 1025):              "limit is 1024",
	} {
		r, err := d.Decode(dst, value, time.Time{})
		if err == nil || !strings.Contains(err.Error(), says) || !slices.Equal(r.Events, dst) {
			t.Errorf("%.60s: got %q, %v; want dst and an error with %q", value, show(r), err, says)
		}
	}
}

func TestDecodeEmpty(t *testing.T) {
	for _, format := range []string{"auto", "json", "lines", "edges"} {
		for _, value := range []string{"", " \r\n", "# one\n # two"} {
			if _, err := newDecoder(t, Options{Format: format}).Decode(nil, value, time.Time{}); !errors.Is(err, ErrEmpty) {
				t.Errorf("%q as %s: got %v", value, format, err)
			}
		}
	}
}

func TestDecodeAppendsAndStamps(t *testing.T) {
	stamp := time.Date(2026, 1, 5, 11, 0, 0, 0, time.FixedZone("", 3600))
	r, err := newDecoder(t, Options{}).Decode([]alpa.Event{{Op: alpa.Tick}}, `[{"op":"tick"},{"op":"tick","time":0}]`, stamp)
	if want := "tick tick@2026-01-05T10:00:00Z tick@1970-01-01T00:00:00Z"; err != nil || show(r) != want {
		t.Errorf("got %q, %v; want %q", show(r), err, want)
	}
}

func TestUsualRecordsDoNotAllocate(t *testing.T) {
	for _, c := range usualValues {
		d, dst := newDecoder(t, c.options), make([]alpa.Event, 0, 4)
		if n := testing.AllocsPerRun(10, func() { _, _ = d.Decode(dst, c.value, time.Time{}) }); n > 0 {
			t.Errorf("%s: %v allocations", c.name, n)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for says, o := range map[string]Options{
		"unknown format":     {Format: "dot"},
		"is for files":       {Format: "gml"},
		"--dates":            {Dates: "us"},
		"--negative-weights": {NegativeWeights: "keep"},
		"unknown field":      {Fields: map[string]string{"from": "a"}},
		"is empty":           {Fields: map[string]string{"source": ""}},
		"unknown column":     {Columns: []string{"source", "target", "colour"}},
		"twice":              {Columns: []string{"source", "target", "source"}},
		"lacks an end":       {Columns: []string{"source", "-"}},
		"have none":          {Format: "edges", Fields: map[string]string{"source": "payer"}},
	} {
		if _, err := NewDecoder(o); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}
