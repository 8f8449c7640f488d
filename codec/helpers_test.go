package codec

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/alpa/alpa"
)

// show spells a record in short: "+a|b*2.5@2026-01-05T10:00:00Z#id/graph", then "..." for More.
func show(r Record) string {
	var parts []string
	for _, e := range r.Events {
		s := [...]string{"+", "-", "+", "-", "tick"}[e.Op] + e.Source
		if e.Op == alpa.AddEdge || e.Op == alpa.RemoveEdge {
			s += "|" + e.Target
		}
		if e.Op == alpa.AddEdge && e.Weight != 1 {
			s += fmt.Sprint("*", e.Weight)
		}
		if !e.Time.IsZero() {
			s += "@" + e.Time.Format(time.RFC3339Nano)
		}
		if e.ID != "" {
			s += "#" + e.ID
		}
		if e.Graph != "" {
			s += "/" + e.Graph
		}
		parts = append(parts, s)
	}
	if r.More {
		parts = append(parts, "...")
	}
	return strings.Join(parts, " ")
}

// drain shows every record with "; " between them, and a bad one as "!line".
func drain(t testing.TB, r *Reader) (records string, errs []error) {
	t.Helper()
	var shown []string
	for {
		record, err := r.Read(nil)
		checkRecord(t, record, err)
		if bad, ok := errors.AsType[*RecordError](err); ok {
			shown, errs = append(shown, fmt.Sprint("!", bad.Line)), append(errs, err)
		} else if err == nil {
			shown = append(shown, show(record))
		} else {
			if !errors.Is(err, io.EOF) {
				shown, errs = append(shown, "fatal"), append(errs, err)
			}
			return strings.Join(shown, "; "), errs
		}
	}
}

// checkRecord holds a result to what Read and Decode promise for any input.
func checkRecord(t testing.TB, r Record, err error) {
	t.Helper()
	if err != nil && (len(r.Events) > 0 || r.More) {
		t.Fatalf("%s came with the error %v", show(r), err)
	}
	if err != nil && (strings.ContainsAny(err.Error(), "\r\n") || len(err.Error()) > 1000) {
		t.Fatalf("the message is not one short line: %q", err)
	}
	for _, e := range r.Events {
		if err := e.Validate(); err != nil {
			t.Fatalf("%s is not valid: %v", show(r), err)
		}
	}
}

func open(t testing.TB, stdin io.Reader, o Options, paths ...string) *Reader {
	t.Helper()
	r, err := Open(paths, stdin, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func newDecoder(t testing.TB, o Options) *Decoder {
	t.Helper()
	d, err := NewDecoder(o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// writeFiles takes names and contents in turn, and returns their folder.
func writeFiles(t testing.TB, namesAndContents ...string) string {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(namesAndContents); i += 2 {
		if err := os.WriteFile(filepath.Join(folder, namesAndContents[i]), []byte(namesAndContents[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

// fileCase is a file, its records as drain shows them, and words from its notes or errors.
type fileCase struct {
	name, text string
	want, says string
	options    Options
}

func runFileCases(t *testing.T, cases []fileCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			var said []string
			c.options.Notify = func(note string) { said = append(said, note) }
			got, errs := drain(t, open(t, nil, c.options, filepath.Join(writeFiles(t, "f", c.text), "f")))
			if got != c.want {
				t.Errorf("got  %q\nwant %q\n%v", got, c.want, errs)
			}
			if all := fmt.Sprint(said, errs); !strings.Contains(all, c.says) {
				t.Errorf("want %q in %s", c.says, all)
			}
		})
	}
}
