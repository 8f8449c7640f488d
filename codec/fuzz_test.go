package codec

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	"unicode/utf8"
)

var jsonSeeds = []string{
	ab, `[{"op":"add_node","node":1,"neighbors":[2,"3"],"more":true},{"op":"tick","time":1.5e9}]`,
	`{"source":"\ud83d\ude00\n","target":-0,"weight":2E-3,"id":null,"x":[true,false,{}]}`, `"\u00e9\\"`,
}

func FuzzJSONScannerAgreesWithTheStandardLibrary(f *testing.F) {
	for _, seed := range jsonSeeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s := jsonScanner{text: text}
		value := s.value()
		s.peek()
		valid := s.err == nil && s.at == len(text)
		if valid != json.Valid([]byte(text)) && !errors.Is(s.err, errTooDeep) {
			t.Fatalf("valid is %v: %v", valid, s.err)
		}
		if got := value.unquoted(); valid && value.kind == jsonEscaped && utf8.ValidString(text) && utf8.ValidString(got) {
			var want string
			if err := json.Unmarshal([]byte(text), &want); err != nil || got != want {
				t.Fatalf("got %q, want %q, %v", got, want, err)
			}
		}
	})
}

// FuzzDecode checks that whatever any format accepts comes back from JSON unchanged.
func FuzzDecode(f *testing.F) {
	for _, seed := range append(jsonSeeds, "+ a b 2\n- a # c", "a;b;1,5;2026-01-05 10:00", "\"a\"\tb") {
		f.Add(seed)
	}
	auto := newDecoder(f, Options{})
	decoders := []*Decoder{auto, newDecoder(f, Options{Format: "edges"}), newDecoder(f, Options{Fields: map[string]string{"source": "x.y"}})}
	f.Fuzz(func(t *testing.T, value string) {
		for _, d := range decoders {
			want, err := d.Decode(nil, value, time.Time{})
			if checkRecord(t, want, err); err != nil {
				continue
			}
			text := AppendRecord(nil, want)
			got, err := auto.Decode(nil, string(text), time.Time{})
			if err != nil || !json.Valid(text) || got.More != want.More || !slices.Equal(got.Events, want.Events) {
				t.Fatalf("%s came back as %s, %v", text, show(got), err)
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		lines(jsonSeeds...), lines("[", " "+ab+",", " "+cd, "]"), "+ 1 2\r\n- 1\r", "% c\n1 2 3 1767607200\n", gzipped("a b\n"),
		"Title\nsource;target;weight;op;time\n\"a\nb\";\xe9;1,5;+;1/25/2026\n", "\xff\xfea\x00 \x00b\x00", "sep=,\nx,y\n1,2\n",
	} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, snapshots bool) {
		drain(t, open(t, strings.NewReader(text), Options{Snapshots: snapshots}, "-"))

		// Once the format is named, how the bytes arrive must not matter.
		if isBinary([]byte(text[:min(len(text), 512)])) || strings.ContainsAny(text, "\x00\x1f") || !utf8.ValidString(text) || refuseForeignBytes([]byte(text)) != nil {
			return
		}
		o := Options{Format: "json"}
		whole, _ := drain(t, open(t, strings.NewReader(text), o, "-"))
		if dripped, _ := drain(t, open(t, iotest.OneByteReader(strings.NewReader(text)), o, "-")); dripped != whole && !strings.HasSuffix(dripped, "fatal") {
			t.Fatalf("got %q at once and %q byte by byte", whole, dripped)
		}
	})
}

func FuzzCellsAgreeWithTheStandardLibrary(f *testing.F) {
	f.Add(`a,"b ""c"", d", e,,`)
	f.Fuzz(func(t *testing.T, row string) {
		got, err := separator(',').split(nil, row)
		want, csvErr := csv.NewReader(strings.NewReader(row)).Read()
		if csvErr != nil || strings.ContainsAny(row, "\r\n") || len(want) > maxColumns {
			return
		}
		for i := range want {
			want[i] = strings.TrimSpace(want[i])
		}
		for len(want) > 0 && want[len(want)-1] == "" {
			want = want[:len(want)-1]
		}
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	})
}

func FuzzParseTime(f *testing.F) {
	for _, seed := range []string{"2026-01-05T10:00:00.5+01:00", "25.01.2026 1:00 PM", "-1767607200123.5e-1", "Jan 5, 2026"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		got, err := ParseTime(s)
		if err != nil || got.Year() < 0 || got.Year() > 9999 {
			return
		}
		// With a space, the spelling goes through our parser and not the standard one.
		if again, err := ParseTime(got.Format("2006-01-02 15:04:05.999999999Z07:00")); err != nil || !again.Equal(got) {
			t.Fatalf("%v came back as %v, %v", got, again, err)
		}
	})
}
