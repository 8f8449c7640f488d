package integration

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// TestSoak is make soak: an owner and a standby on a graph of steady size whose node ids are ever new.
func TestSoak(t *testing.T) {
	length, _ := time.ParseDuration(os.Getenv("SOAK"))
	if length == 0 {
		t.Skip("make soak runs it")
	}
	const perRound, samples = 200, 180
	a, r := newApp(t).withInput(), rand.New(rand.NewPCG(1, 2))
	flags := []string{"--ttl", (length / 30).String()}
	owner := a.start(flags...).awaitState("running")
	second := a.elsewhere()
	standby := second.start(flags...).awaitState("standby")
	stopFlow := a.flow(func(round uint64) (records []*kgo.Record) {
		for range perRound {
			group := int(round) + r.IntN(100)
			records = append(records, kgo.StringRecord(fmt.Sprintf("+ user-%d user-%d", 25*group+r.IntN(25), 25*group+r.IntN(27))))
		}
		return records
	}, 100*time.Millisecond)

	series := map[string][]float64{}
	for range samples {
		<-time.After(length / samples)
		for name, value := range map[string]float64{
			"edges": owner.metric("alpa_edges"), "state topic bytes": float64(a.bytesOf("state")),
			"owner's heap goal": owner.metric("go_memstats_next_gc_bytes"), "standby's heap goal": standby.metric("go_memstats_next_gc_bytes"),
			"owner's goroutines": owner.metric("go_goroutines"), "standby's goroutines": standby.metric("go_goroutines"),
			"owner's disk bytes": diskBytes(a.dir), "standby's disk bytes": diskBytes(second.dir),
		} {
			if value < 0 {
				t.Fatalf("%s cannot be read", name)
			}
			series[name] = append(series[name], value)
		}
	}
	stopFlow()
	t.Logf("%d records; the last checkpoint has %.0f bytes", a.endOf(a.input), owner.metric("alpa_checkpoint_bytes"))
	for _, name := range slices.Sorted(maps.Keys(series)) {
		var peaks, medians []float64
		for third := range slices.Chunk(series[name], samples/3) {
			peaks, medians = append(peaks, slices.Max(third)), append(medians, median(third))
		}
		t.Logf("%-22s median in each third %.0f, peak %.0f", name, medians, peaks)
		if peaks[2] > 1.25*max(peaks[0], peaks[1]) || medians[2] > 1.15*max(medians[0], medians[1]) {
			t.Errorf("%s does not level off", name)
		}
	}
}

// diskBytes counts blocks, since Badger's files are sparse.
func diskBytes(dir string) (size float64) {
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		var stat syscall.Stat_t
		if syscall.Stat(path, &stat) == nil {
			size += 512 * float64(stat.Blocks)
		}
		return nil
	})
	return size
}
