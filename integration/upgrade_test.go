package integration

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"testing"
)

// overlayOf returns the flag that makes the go command see other contents for files of the repository.
func overlayOf(t *testing.T, files map[string]string) string {
	replace := map[string]string{}
	for name, text := range files {
		path, err := filepath.Abs(filepath.Join("..", name))
		must(t, err)
		replace[path] = writeFile(t, "overlay.go", text)
	}
	data, err := json.Marshal(map[string]any{"Replace": replace})
	must(t, err)
	return "-overlay=" + writeFile(t, "overlay.json", string(data))
}

// otherRelease builds an alpa whose default method finds other communities.
func otherRelease(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "alpa")
	overlay := overlayOf(t, map[string]string{"alpa/zz_other_release.go": "package alpa\n\nfunc init() { guardsOf[Map] = guardsOf[Modularity] }\n"})
	if out, err := exec.Command("go", "build", overlay, "-o", path, "../cmd/alpa").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}

func TestAReleaseWithAnotherMethodGoesOnFromWhatWasTold(t *testing.T) {
	t.Parallel()
	const changes = "alpa_method_changes_total"
	old := newApp(t).withInput()
	next := old.elsewhere()
	next.program = otherRelease(t)
	round := uint64(20)
	feed := func() {
		round++
		old.produce(churn(round, 2500)...)
		old.awaitCommitted()
	}

	// A rolling upgrade, and its rollback.
	owner := old.start(longLease)
	feed()
	for _, release := range []*app{next, old} {
		standby := release.start(longLease).awaitState("standby")
		feed()
		owner.stop()
		feed()
		if owner = standby; owner.metric(changes) != 1 {
			t.Fatalf("%v changes of method", owner.metric(changes))
		}
		owner.says("another method")
		old.communities()
	}

	// An upgrade after a crash, after which that release needs to mend nothing more.
	owner.kill()
	next.dir = old.dir
	owner = next.start(longLease)
	feed()
	owner.await("its checkpoint", func() bool { return owner.metric(`alpa_state_topic_checkpoints_total{result="saved"}`) > 0 }).stop()
	owner = next.elsewhere().start(longLease)
	feed()
	if owner.metric(changes) != 0 {
		t.Error("the same release was taken for another")
	}
	if got, want := len(old.communities()), int(owner.metric("alpa_nodes")); got != want {
		t.Errorf("subscribers have %d nodes of %d", got, want)
	}
}
