package codec

import (
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

const ab, cd = `{"source":"a","target":"b"}`, `{"source":"c","target":"d"}`

func lines(parts ...string) string { return strings.Join(parts, "\n") + "\n" }

func TestJSONAndPaperFiles(t *testing.T) {
	indented := lines("[", "  {", `    "source": "a",`, `    "target": "b"`, "  },", "  "+cd, "]")
	runFileCases(t, []fileCase{
		{name: "paper", text: "# c\n+ 1 2\noops\n- 1\n", want: "+1|2; !3; -1"},
		{name: "paper with a broken start", text: "1 2\n+ 2 3\n", want: "!1; +2|3"},
		{name: "JSON lines", text: lines(ab, "", "# c", "["+ab+","+cd+"]", "[]"), want: "+a|b; +a|b +c|d; "},
		{name: "words first", text: lines("not json", ab), want: "!1; +a|b"},
		{name: "torn start", text: lines(ab[5:]), want: "!1"},
		{name: "torn end", text: lines(`{"source":"a",`, ab, `{"source":`, cd, `{"sou`, ab, "{"), want: "!1; +a|b; !3; +c|d; !5; +a|b; !7"},
		{name: "torn array", text: lines("["+ab+",", cd, ab, "[", cd, ab), want: "!1; +c|d; +a|b; !4; +c|d; +a|b"},
		{name: "torn among padded lines", text: lines(` {"source":"a",`, " "+ab, " "+cd), want: "!1; +a|b; +c|d"},
		{name: "indented", text: byteOrderMark + indented + ab, want: "+a|b +c|d; +a|b"},
		{name: "not indented", text: lines("[", ab+",", cd, "]"), want: "+a|b +c|d"},
		{name: "indented, bad element", text: strings.Replace(indented, `"b"`, "1.5", 1) + ab, want: "!2; +a|b"},
		{name: "indented, lost comma", text: strings.Replace(indented, "},", "}", 1) + ab, want: "!6; +a|b"},
		{name: "indented, lost brace", text: strings.Replace(indented, "},", ",", 1) + ab, want: "!6; +a|b"},
		{name: "indented, cut short", text: strings.TrimSuffix(indented, "]\n"), want: "!6"},
		{name: "name in brackets", text: "[deleted],b\n", want: "+[deleted]|b"},
		{name: "named format", text: "{a} {b}\n", want: "+{a}|{b}", options: Options{Format: "edges"}},
		{name: "empty", says: "no events"},
	})
}

func TestForeignFilesAreRefused(t *testing.T) {
	var cases []fileCase
	for says, text := range map[string]string{
		"XML":       "<?xml version=\"1.0\"?>\n<gexf>\n",
		"DOT":       "digraph G {\na -> b\n",
		"zip":       "PK\x03\x04 a b",
		"xz":        "\xFD7zXZ\x00 a b",
		"binary":    "\x7fELF\x02\x01\x01\x00\x00 a b",
		"cut short": gzipped("a b\n")[:12],
	} {
		cases = append(cases, fileCase{name: strings.ToLower(says[:2]), text: text, want: "fatal", says: says})
	}
	runFileCases(t, cases)
}

func TestReaderGoesThroughFilesInTheGivenOrder(t *testing.T) {
	packed := gzipped("+ 1 2\n")
	folder := writeFiles(t, "b", packed, "a", ab)
	r := open(t, nil, Options{}, filepath.Join(folder, "b"), filepath.Join(folder, "a"))
	if !r.Buffered() {
		t.Error("regular files are not buffered")
	}
	if got, _ := drain(t, r); got != "+1|2; +a|b" {
		t.Errorf("got %q", got)
	}
	if done, total := r.Progress(); done != total || total != int64(len(packed)+len(ab)) {
		t.Errorf("progress is %d of %d", done, total)
	}
}

func TestOpenFailsAtOnce(t *testing.T) {
	for _, paths := range [][]string{nil, {"-", filepath.Join(t.TempDir(), "missing")}, {t.TempDir()}} {
		if _, err := Open(paths, strings.NewReader(""), Options{}); err == nil {
			t.Errorf("%q was opened", paths)
		}
	}
}

func TestRecordErrorKeepsTheText(t *testing.T) {
	_, errs := drain(t, open(t, strings.NewReader("+ 1 2\r\n+ 1 2 x\r\n"), Options{}, "-"))
	bad, ok := errors.AsType[*RecordError](errs[0])
	if !ok || bad.Text != "+ 1 2 x" || bad.Error() != `stdin:2: weight "x" is not a number: write it like 2.5` {
		t.Errorf("got %#v", errs[0])
	}
}

func TestFailedReadDropsTheTornLine(t *testing.T) {
	stdin := io.MultiReader(strings.NewReader("1 2\n3 4"), iotest.ErrReader(errors.New("disk on fire")))
	if got, errs := drain(t, open(t, stdin, Options{}, "-")); got != "+1|2; fatal" {
		t.Errorf("got %q, %v", got, errs)
	}
}

// pipe gives what has been written, and fails the test where a real one would wait.
type pipe struct {
	t    *testing.T
	text string
}

func (p *pipe) Read(buffer []byte) (int, error) {
	if p.text == "" {
		p.t.Fatal("the reader waits for more input")
	}
	n := copy(buffer, p.text)
	p.text = p.text[n:]
	return n, nil
}

func TestPipeGivesItsFirstRecordAtOnce(t *testing.T) {
	for _, text := range []string{"a b\n", "a,b\r", "+ a b\n", ab + "\n", "# c\nsource,target\na,b\n", "Title\nTarget;Source\nb;a\n"} {
		r := open(t, iotest.OneByteReader(&pipe{t, text}), Options{}, "-")
		if record, err := r.Read(nil); err != nil || show(record) != "+a|b" {
			t.Errorf("%q: got %q, %v", text, show(record), err)
		}
	}
}

func TestBufferedKnowsWhetherAWholeRecordHasCome(t *testing.T) {
	stdin := &pipe{t: t}
	r := open(t, stdin, Options{}, "-")
	for _, step := range []struct {
		arrives  string
		buffered bool
		want     string
	}{
		{lines(ab, cd, "# c", "", "{", ` "source": 1,`), false, "+a|b"},
		{"", true, "+c|d"},
		{lines(` "target": 2`, "}") + ab[:9], false, "+1|2"},
		{lines(ab[9:]), false, "+a|b"},
	} {
		for range 2 { // asking consumes nothing
			if r.Buffered() != step.buffered {
				t.Fatalf("before %s: want Buffered to be %v", step.want, step.buffered)
			}
		}
		stdin.text += step.arrives
		if record, err := r.Read(nil); err != nil || show(record) != step.want {
			t.Fatalf("got %q, %v; want %q", show(record), err, step.want)
		}
	}
	if _, total := r.Progress(); total != 0 {
		t.Errorf("a pipe has the size %d", total)
	}
}

func TestNamesOutliveTheirBlock(t *testing.T) {
	r := open(t, strings.NewReader("first name\n"+strings.Repeat("x y\n", blockBytes*2)), Options{}, "-")
	first, _ := r.Read(nil)
	if _, errs := drain(t, r); errs != nil || show(first) != "+first|name" {
		t.Errorf("got %q, %v", show(first), errs)
	}
}
