package codec

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSortKeepsWhatBelongsTogether(t *testing.T) {
	tick := func(second int, rest string) string { return fmt.Sprintf(`{"op":"tick","time":%d%s}`, second, rest) }
	const at = "tick@1970-01-01T00:00:0"
	runFileCases(t, []fileCase{
		{name: "no time", text: lines(ab, tick(2, ""), cd, "{", tick(1, "")), want: "!4; +a|b; " + at + "1Z; " + at + "2Z; +c|d", options: Options{Sort: true}},
		{name: "parts", text: lines(tick(1, `,"more":true`), tick(3, ""), tick(2, "")), want: at + "1Z ...; " + at + "3Z; " + at + "2Z", options: Options{Sort: true}},
		{name: "none has a time", text: "c d\na b\n", want: "+c|d; +a|b", says: "no record has a time", options: Options{Sort: true}},
	})
	if _, err := Open([]string{writeFiles(t, "day1", "a b")}, nil, Options{Sort: true}); err == nil {
		t.Error("snapshots were sorted by time")
	}
}

func TestSortAgreesWithAStableSortForAnyNumberOfRuns(t *testing.T) {
	random, rows := rand.New(rand.NewPCG(1, 2)), make([]string, 3000)
	for i := range rows {
		rows[i] = fmt.Sprintf("n%d m 0.%d %d", i, i, 1767607200+random.IntN(500))
	}
	folder := writeFiles(t, "a", lines(rows[:1000]...), "b", lines(rows[1000:]...))
	slices.SortStableFunc(rows, func(a, b string) int { return cmp.Compare(a[len(a)-10:], b[len(b)-10:]) })
	want, _ := drain(t, open(t, strings.NewReader(lines(rows...)), Options{}, "-"))
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	for _, runBytes := range []int{500, 50_000, sortRunBytes} {
		r := open(t, nil, Options{Sort: true}, filepath.Join(folder, "a"), filepath.Join(folder, "b"))
		r.sorter.runBytes = runBytes
		if got, errs := drain(t, r); got != want {
			t.Errorf("runs of %d bytes: got %.200q, %v", runBytes, got, errs)
		}
		if held := cap(r.sorter.texts); held > 2*runBytes {
			t.Errorf("runs of %d bytes: %d are held", runBytes, held)
		}
		_ = r.Close()
		if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
			t.Errorf("left %v, %v", left, err)
		}
	}
}

func TestSortNamesAFolderThatItCannotUse(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	r := open(t, strings.NewReader("a b 2026-01-05\n"), Options{Sort: true}, "-")
	r.sorter.runBytes = 1
	if got, errs := drain(t, r); got != "fatal" || !strings.Contains(errs[0].Error(), "TMPDIR") {
		t.Errorf("got %q, %v", got, errs)
	}
}
