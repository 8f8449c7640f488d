package integration

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	// A test with the long lease gives up before that times out.
	longLease  = "--lease-timeout=4m"
	shortLease = "--lease-timeout=3s"
)

// elsewhere is the same application on another disk.
func (a *app) elsewhere() *app {
	other := *a
	other.dir = a.t.TempDir()
	return &other
}

func (p *process) inState(state string) bool { return p.metric(`alpa_state{state="`+state+`"}`) == 1 }

func (p *process) awaitState(state string) *process {
	p.t.Helper()
	return p.await("the state "+state, func() bool { return p.inState(state) })
}

func (p *process) restores() (n float64) {
	for _, source := range []string{"disk", "kafka", "journal"} {
		n += p.metric(`alpa_restores_total{from="` + source + `"}`)
	}
	return n
}

func (a *app) awaitCommitted() {
	a.t.Helper()
	await(a.t, "the input's end", func() bool { return !a.hasWorkLeft() })
}

func TestAStandbyTakesOverWithoutLoadingAnything(t *testing.T) {
	t.Parallel()
	for lease, end := range map[string]func(*process){longLease: (*process).stop, shortLease: (*process).kill} {
		values := churn(8, 9000)
		a := newApp(t).withInput(values[:3000]...)
		owner := a.start(lease).awaitApplied(1)
		a.start().failsWith(1, "in use by another process")
		standby := a.elsewhere().start(lease).awaitState("standby").awaitReadiness(http.StatusOK)
		a.produce(values[3000:6000]...)
		end(owner)
		a.produce(values[6000:]...)
		a.awaitCommitted()
		if standby.awaitState("running"); standby.restores() != 1 || standby.metric("alpa_method_changes_total") != 0 {
			t.Errorf("%s: %v restores", lease, standby.restores())
		}
		a.matchesUndisturbedRun()
	}
}

func TestAFrozenOwnerWakesAsAStandbyAndKeepsNothingUncommitted(t *testing.T) {
	t.Parallel()
	values := churn(10, 60_000)
	a := newApp(t).withInput(values[:1000]...)
	first := a.start(shortLease).awaitApplied(1)
	second := a.elsewhere().start(shortLease).awaitState("standby")
	a.produce(values[1000:30_000]...)
	must(t, first.cmd.Process.Signal(syscall.SIGSTOP))
	a.produce(values[30_000:50_000]...)
	a.awaitCommitted()
	must(t, first.cmd.Process.Signal(syscall.SIGCONT))
	first.awaitState("standby")
	second.awaitState("running").stop()
	a.produce(values[50_000:]...)
	a.awaitCommitted()
	a.matchesUndisturbedRun()
}

func TestARestartedWorkerDoesNotWaitForItsOwnLease(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles[:3]...)
	a.start(longLease).awaitApplied(3).kill()
	must(t, os.RemoveAll(a.dir))
	a.produce(triangles[3:]...)
	a.runToEnd(longLease)
	a.matchesUndisturbedRun()
}

func TestUntilEndBesideALiveOwnerWaitsForItAndLeavesItAlone(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	owner := a.start(longLease).awaitApplied(len(triangles))
	a.produce(churn(11, 30_000)...)
	if a.elsewhere().runToEnd(longLease); a.hasWorkLeft() || owner.metric("alpa_takeovers_total") != 1 {
		t.Errorf("work left: %v; takeovers: %v", a.hasWorkLeft(), owner.metric("alpa_takeovers_total"))
	}
}

func TestWorkersThatStartTogetherCreateTheTopicsAndAgreeOnOneOwner(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(churn(12, 3000)...)
	for _, worker := range []*process{a.start("--until-end"), a.elsewhere().start("--until-end"), a.elsewhere().start("--until-end")} {
		worker.succeeds()
	}
	a.matchesUndisturbedRun()
}

func TestASlowRestoreShowsProgressKeepsTheLeaseAndDropsNoInput(t *testing.T) {
	t.Parallel()
	const pulsesPerLease = 10
	a, _, s := sabotagedApp(t)
	a.produce(churn(13, 2000)...)
	a.runToEnd()
	var pulses, joins atomic.Int32
	resume := make(chan struct{})
	s.decide(func(r request) fate {
		switch {
		case r.key == kmsg.Fetch:
			<-resume
		case r.key == kmsg.Heartbeat:
			pulses.Add(1)
		case r.key == kmsg.JoinGroup && pulses.Load() > 0:
			joins.Add(1)
		}
		return served
	})
	worker := a.elsewhere().start("--lease-timeout=2s")
	worker.await("a restore longer than the lease", func() bool { return pulses.Load() > pulsesPerLease+2 })
	a.produce(triangles...)
	live, _ := worker.get("/healthz")
	if _, ready := worker.get("/readyz"); live != http.StatusOK || ready != "restoring\n" || worker.metric("alpa_restore_remaining_records") <= 0 || joins.Load() > 0 {
		t.Errorf("live %d, ready %q, remaining %v, joins %d", live, ready, worker.metric("alpa_restore_remaining_records"), joins.Load())
	}
	close(resume)
	worker.awaitApplied(len(triangles)).stop()
	a.matchesUndisturbedRun()
}

func TestTheStateTopicStaysSmallAndOutlivesTheInput(t *testing.T) {
	t.Parallel()
	const rounds = 12
	a := newApp(t).withInput()
	reference, stale := a.sibling(), a.elsewhere()
	for round := range rounds {
		a.produce(padded(churn(uint64(round), 3000))...)
		if round == 0 {
			stale.runToEnd()
		}
		a.runToEnd()
	}
	reference.runToEnd()
	_, err := a.admin.DeleteRecords(t.Context(), a.offsets(a.input, a.endOf(a.input)))
	must(t, err)
	// Two checkpoints, and the journal after the older.
	if kept := a.bytesOf("state"); kept > 1<<20 {
		t.Errorf("the state topic holds %d bytes", kept)
	}
	for i, successor := range []*app{a.elsewhere(), stale} {
		a.produce(slices.Clone(triangles[3*i:])...)
		successor.runToEnd().says("from=kafka")
	}
	reference.runToEnd()
	sameLines(t, a.output(), reference.output())
}

func (a *app) bytesOf(suffix string) (size int) {
	for _, r := range a.read(suffix) {
		size += len(r.Key) + len(r.Value)
	}
	return size
}

func TestReadinessReturnsWhenTheFailingRequestIsCancelled(t *testing.T) {
	t.Parallel()
	a, _, s := sabotagedApp(t)
	a.produce(triangles[:3]...)
	owner := a.start(longLease).awaitApplied(3)
	standby := a.elsewhere().start(longLease).awaitState("standby")
	var mended atomic.Bool
	state := a.idOf(a.id + "-state")
	s.decide(func(r request) fate {
		if r.key == kmsg.InitProducerID {
			mended.Store(true)
		}
		if r.key == kmsg.Fetch && r.names(state) && !mended.Load() {
			return requestLost
		}
		return served
	})
	standby.awaitReadiness(http.StatusServiceUnavailable)
	owner.stop()
	a.produce(triangles[3:]...)
	standby.awaitApplied(len(triangles) - 3).awaitReadiness(http.StatusOK)
}

func TestTheStateTopicStaysSmallAcrossCleanRestarts(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	for round := range 12 {
		var values []string
		for i := range 900 {
			values = append(values, fmt.Sprintf("+ %0100d %0100d", i%10, (i+round)%7))
		}
		a.produce(values...)
		worker := a.start().awaitApplied(len(values))
		if round%2 == 0 && round > 0 {
			worker.await("a checkpoint in Kafka", func() bool { return worker.metric(`alpa_state_topic_checkpoints_total{result="saved"}`) > 0 })
		}
		worker.stop()
	}
	if kept := a.bytesOf("state"); kept > 1<<20 {
		t.Errorf("the state topic holds %d bytes for a graph of ten nodes", kept)
	}
}
