package integration

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

func TestKillsAtRandomMomentsChangeNoByte(t *testing.T) {
	t.Parallel()
	const rounds, perRound = 25, 10_000
	for _, flags := range [][]string{{"--partitions", "3", "--commit-interval", "20ms"}, {"--method", "modularity", "--repeats", "sum", "--ttl", "300ms", "--commit-interval", "5ms"}} {
		a, r := newApp(t).withInput(), rand.New(rand.NewPCG(5, 0))
		producer, fromCheckpoint, interrupted := a.client(), 0, 0
		for values := range slices.Chunk(churn(5, rounds*perRound), perRound) {
			worker := a.start(flags...)
			a.produceWith(producer, recordsOf(values...)...)
			// Most kills land in the work; the others in the start or the restore.
			if r.IntN(5) > 0 {
				worker.awaitApplied(1 + r.IntN(perRound/2))
			}
			<-time.After(time.Duration(r.IntN(1+r.IntN(40_000))) * time.Microsecond)
			if worker.hasExited() {
				t.Fatal("the worker exited by itself")
			}
			worker.kill()
			if regexp.MustCompile(`checkpoint=[1-9]`).MatchString(worker.stderr.String()) {
				fromCheckpoint++
			}
			if a.hasWorkLeft() {
				interrupted++
			}
		}
		a.runToEnd(flags...)
		a.matchesUndisturbedRun(flags...)
		if t.Logf("%d kills: %d with work left, %d after a start from a checkpoint", rounds, interrupted, fromCheckpoint); interrupted == 0 || fromCheckpoint == 0 {
			t.Error("the kills missed what they should test")
		}
	}
}

func TestSIGTERMCommitsAndCheckpoints(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(churn(6, 100_000)...)
	a.start("--commit-interval", "10ms").awaitApplied(1).stop()
	log := a.runToEnd().stderr.String()
	if match := regexp.MustCompile(`checkpoint=(\d+) commit=(\d+)`).FindStringSubmatch(log); match == nil || match[1] != match[2] {
		t.Errorf("the restart had a journal to apply: %s", log)
	}
	a.matchesUndisturbedRun()
}

func TestKafkaAloneRestoresALostOrDamagedDisk(t *testing.T) {
	t.Parallel()
	a, values := newApp(t).withInput(), churn(7, 20_000)
	spoil := func(pattern string) func() {
		return func() {
			files, err := filepath.Glob(filepath.Join(a.dir, a.id, pattern))
			if must(t, err); len(files) == 0 {
				t.Fatalf("no file is named %s", pattern)
			}
			for _, file := range files {
				must(t, os.WriteFile(file, slices.Repeat([]byte("junk"), 500), 0o600))
			}
		}
	}
	for i, harm := range []func(){func() { must(t, os.RemoveAll(a.dir)) }, spoil("*.vlog"), spoil("*.sst"), spoil("MANIFEST")} {
		a.produce(values[i*5000:][:5000]...)
		a.runToEnd()
		harm()
	}
	a.runToEnd().says("from=kafka")
	a.matchesUndisturbedRun()

	// Neither the input that was read nor the group's offsets are needed.
	before := a.output()
	_, err := a.admin.DeleteRecords(t.Context(), a.offsets(a.input, int64(len(values))))
	must(t, err)
	must(t, a.admin.CommitAllOffsets(t.Context(), a.id, a.offsets(a.input, 5)))
	must(t, os.RemoveAll(a.dir))
	a.runToEnd().says("changed from outside")
	_, err = a.admin.DeleteGroup(t.Context(), a.id)
	must(t, err)
	a.runToEnd().says("offsets have expired")
	sameLines(t, a.output(), before)
}

func (a *app) offsets(topic string, at int64) kadm.Offsets {
	return kadm.Offsets{topic: {0: {Topic: topic, At: at, LeaderEpoch: -1}}}
}

func TestAnotherInputIsTakenOnlyBesideTheFirst(t *testing.T) {
	t.Parallel()
	a, other := newApp(t).withInput(triangles[:3]...), newApp(t).withInput(triangles[3:]...)
	a.runToEnd()
	first := a.input
	a.input = other.input
	a.start().failsWith(1, "--input "+first, "--app-id")
	a.runToEnd("--input", first)
	a.runToEnd()
	if got := groups(a.communities()); got != twoTriangles {
		t.Errorf("got %s", got)
	}
}

func TestOtherSettingsAreRefusedWithoutHarmToTheOwner(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles[:3]...)
	owner := a.start("--resolution", "1.5", "--ttl", "2w").awaitApplied(3)
	ownersDir := a.dir
	a.dir = t.TempDir()
	a.start().failsWith(1, "--resolution=1.5 --ttl=336h", "--app-id")
	a.produce(triangles[3:]...)
	owner.awaitApplied(len(triangles)).stop()
	a.dir = ownersDir
	a.start("--ttl", "14d").failsWith(1, "give it --resolution=1.5 again")
}

func TestWhatWouldMakeAWrongGraphStopsTheWorker(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		harm func(a *app)
		want string
	}{
		"input deleted before it was read": {func(a *app) {
			a.produce("+ 7 8", "+ 8 9")
			_, err := a.admin.DeleteRecords(a.t.Context(), a.offsets(a.input, int64(len(triangles))+1))
			must(a.t, err)
		}, "deleted before it was read"},
		"input created again": {func(a *app) {
			a.deleteTopic(a.input)
			a.withInput(churn(1, 20)...)
		}, "deleted and created again"},
		"memberships deleted": {func(a *app) { a.deleteTopic(a.id + "-memberships") }, "deleted and created again"},
		"journal deleted":     {func(a *app) { a.deleteTopic(a.id + "-state") }, "has no journal"},
		"journal cut and disk lost": {func(a *app) {
			_, err := a.admin.DeleteRecords(a.t.Context(), a.offsets(a.id+"-state", 1))
			must(a.t, err)
			a.dir = a.t.TempDir()
		}, "cannot be rebuilt"},
		"a stranger's record in the journal": {func(a *app) {
			a.produceWith(a.client(), &kgo.Record{Topic: a.id + "-state", Value: []byte("hello, world")})
		}, "not written by alpa"},
		"another application's journal": {func(a *app) {
			journal := a.read("state")
			a.id += "-copy"
			a.createTopic(a.id+"-state", 1, "retention.ms=-1")
			for _, r := range journal {
				a.produceWith(a.client(), &kgo.Record{Topic: a.id + "-state", Value: r.Value})
			}
		}, "another application's state"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newApp(t).withInput(triangles...)
			a.runToEnd()
			c.harm(a)
			a.start().failsWith(1, c.want, "--app-id")
		})
	}
}

func TestAnotherApplicationsDirectoryIsRefused(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	a.runToEnd()
	other := a.sibling()
	must(t, os.Rename(filepath.Join(a.dir, a.id), filepath.Join(other.dir, other.id)))
	other.start().failsWith(1, "state of another application", "--state-dir")
}

func TestAJournalOfANewerReleaseIsRefused(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	a.runToEnd()
	record := []byte{2, 1}
	record = binary.BigEndian.AppendUint32(record, crc32.Checksum(record, crc32.MakeTable(crc32.Castagnoli)))
	a.produceWith(a.client(), &kgo.Record{Topic: a.id + "-state", Value: record})
	a.start().failsWith(1, "format version 2", "use a newer release")
}

func TestAnInputCreatedAgainStopsARunningWorker(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	worker := a.start().awaitApplied(len(triangles))
	a.deleteTopic(a.input)
	a.withInput(churn(1, 100)...)
	worker.failsWith(1, "was deleted")
	if got := groups(a.communities()); got != twoTriangles {
		t.Errorf("got %s", got)
	}
}

func TestAStateTopicThatWouldExpireIsRefused(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	a.createTopic(a.id+"-state", 1, "retention.ms=86400000")
	a.start().failsWith(1, "retention.ms=86400000", "set it to -1")
}

func TestAStaleDiskIsHarmlessOnceTheTopicsAreGone(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	a.runToEnd("--method", "paper")
	for _, suffix := range []string{"-state", "-memberships", "-communities"} {
		a.deleteTopic(a.id + suffix)
	}
	a.runToEnd().says("starting a new application")
	a.matchesUndisturbedRun()
}

func TestDamageThatACheckpointCoversIsPassed(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	owner := a.start().awaitApplied(len(triangles))
	a.produceWith(a.client(), &kgo.Record{Topic: a.id + "-state", Value: []byte("damaged")})
	var values []string
	for i := range 1500 {
		values = append(values, fmt.Sprintf("+ %0100d %0100d", i%10, i%7))
	}
	a.produce(values...)
	owner.await("its checkpoint", func() bool { return owner.metric(`alpa_state_topic_checkpoints_total{result="saved"}`) > 0 }).stop()
	a.elsewhere().runToEnd().says("from=kafka")
}

func TestLostInputOfANewPartitionStopsTheWorker(t *testing.T) {
	t.Parallel()
	for _, flags := range [][]string{nil, byPartition} {
		a := newApp(t).withInput(triangles[:3]...)
		a.runToEnd(flags...)
		a.widenInput(2)
		a.produceWith(a.client(), edgeOf("eu", 1, 7, 8), edgeOf("eu", 1, 8, 9))
		_, err := a.admin.DeleteRecords(t.Context(), kadm.Offsets{a.input: {1: {Topic: a.input, Partition: 1, At: 1}}})
		must(t, err)
		a.start(append(flags, "--until-end")...).failsWith(1, "deleted before it was read")
	}
}
