package codec

import (
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"
)

func allocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func nested(depth int) string {
	return `{"op":"tick","x":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
}

func withNeighbors(n int) string {
	return `{"op":"add_node","node":1,"neighbors":[2` + strings.Repeat(",2", n-1) + "]}"
}

func TestValuesAtALimitAreRead(t *testing.T) {
	for _, value := range []string{nested(maxDepth), withNeighbors(MaxRecordEvents - 1), ab + strings.Repeat(" ", MaxRecordBytes-len(ab))} {
		if _, err := newDecoder(t, Options{}).Decode(nil, value, time.Time{}); err != nil {
			t.Errorf("%.40s: %v", value, err)
		}
	}
}

func TestValuesPastALimitCostNoMemory(t *testing.T) {
	for _, c := range []struct {
		value string
		want  error
	}{
		{nested(maxDepth + 1), errTooDeep},
		{nested(1 << 20), errTooDeep},
		{withNeighbors(MaxRecordEvents), errTooManyEvents},
		{strings.Repeat("+ 1\n", MaxRecordEvents+1), errTooManyEvents},
		{strings.Repeat(" ", MaxRecordBytes+1), errTooLong},
	} {
		var err error
		bytes := allocated(func() { _, err = newDecoder(t, Options{}).Decode(nil, c.value, time.Time{}) })
		if !errors.Is(err, c.want) || bytes > 1<<20 {
			t.Errorf("%.40q: got %v after allocating %d bytes", c.value, err, bytes)
		}
	}
}

func TestGzipBombIsOneBadRecord(t *testing.T) {
	bomb := gzipped("1 2\n") + strings.Repeat(gzipped(strings.Repeat("x", 1<<20)), 200) + gzipped("\n3 4\n5\n")
	var got string
	var errs []error
	bytes := allocated(func() { got, errs = drain(t, open(t, strings.NewReader(bomb), Options{}, "-")) })
	if got != "+1|2; !2; +3|4; !4" || bytes > 3*MaxRecordBytes/2 {
		t.Fatalf("got %q after allocating %d bytes", got, bytes)
	}
	if bad, _ := errors.AsType[*RecordError](errs[0]); bad.Text != "" || !errors.Is(bad, errTooLong) {
		t.Errorf("got %v with %d bytes of text", bad, len(bad.Text))
	}
}

type endlessLine struct{}

func (endlessLine) Read(p []byte) (int, error) { return copy(p, strings.Repeat("x", len(p))), nil }

func TestEndlessLineIsReported(t *testing.T) {
	if _, err := open(t, endlessLine{}, Options{}, "-").Read(nil); !errors.Is(err, errTooLong) {
		t.Errorf("got %v", err)
	}
}

func TestIndentedValuePastTheLimitIsFinal(t *testing.T) {
	element := " " + ab + "," + strings.Repeat(" ", 1<<20) + "\n"
	stdin := strings.NewReader(ab + "\n[\n" + strings.Repeat(element, 65) + " " + ab + "\n]\n")
	if got, errs := drain(t, open(t, stdin, Options{}, "-")); got != "+a|b; fatal" || !errors.Is(errs[0], errLongValue) {
		t.Errorf("got %q, %v", got, errs)
	}
}
