package integration

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sr"
	"github.com/twmb/franz-go/pkg/sr/srfake"
)

func TestKeysAndHeadersReachTheDecoder(t *testing.T) {
	t.Parallel()
	row := func(id int, value string) *kgo.Record {
		r := &kgo.Record{Key: fmt.Appendf(nil, `{"id":%d}`, id), Headers: []kgo.RecordHeader{{Key: "__debezium.context.connectorName", Value: []byte("postgresql")}}}
		if value != "" {
			r.Value = []byte(value)
		}
		return r
	}
	var records []*kgo.Record
	for id, edge := range append(slices.Clone(triangles), "+ 1 2", "+ 6 7") {
		records = append(records, row(id, fmt.Sprintf(`{"x":%c,"y":%c}`, edge[2], edge[4])))
	}
	bad := row(20, `{"z":1}`)
	a := newApp(t).withInput()
	a.produceWith(a.client(), append(records, row(7, ""), row(8, ""), bad)...)
	a.runToEnd("--field", "source=x,target=y").says("edges=7")
	if got := groups(a.communities()); got != "[[1 2 3] [4 5 6] [7]]" {
		t.Errorf("got %s", got)
	}
	letters := a.read("dead-letters")
	if len(letters) != 1 || string(letters[0].Key) != string(bad.Key) || string(letters[0].Value) != string(bad.Value) || header(letters[0], bad.Headers[0].Key) != "postgresql" {
		t.Errorf("dead letters: %v", letters)
	}
}

func TestAnOutageOfTheRegistryIsWaitedOut(t *testing.T) {
	t.Parallel()
	const login = "reader:s3cret:x"
	registry := srfake.New(srfake.WithAuth("Basic " + base64.StdEncoding.EncodeToString([]byte(login))))
	defer registry.Close()
	registry.SeedSchema("edges", 1, 1, sr.Schema{Schema: `{"type":"record","name":"Edge","fields":[{"name":"source","type":"string"},{"name":"target","type":"string"}]}`})
	values := slices.Clone(triangles[:2])
	for _, edge := range triangles[2:] {
		values = append(values, fmt.Sprintf("\x00\x00\x00\x00\x01\x02%c\x02%c", edge[2], edge[4]))
	}
	a := newApp(t).withInput(values...)
	flags := []string{"--schema-registry", registry.URL(), "--schema-registry-auth-file", writeFile(t, "login", login+"\n")}

	refused := a.start(flags[:2]...)
	refused.failsWith(1, "status 401", "--schema-registry-auth-file")
	registry.Intercept(func(w http.ResponseWriter, r *http.Request) bool {
		http.Error(w, r.Header.Get("Authorization"), http.StatusServiceUnavailable)
		return true
	})
	waiting := func() *process {
		p := a.start(flags...)
		return p.await("the outage to show", func() bool { _, why := p.get("/readyz"); return strings.Contains(why, "Schema Registry") })
	}
	waiting().stop()
	worker := waiting()
	registry.ClearInterceptors()
	worker.awaitApplied(len(values) - 2).awaitReadiness(http.StatusOK).stop()
	worker.says("waiting for the Schema Registry")
	worker.says("answers again")
	if log := worker.stderr.String(); strings.Contains(log, "s3cret") || strings.Contains(log, "Basic") {
		t.Error("the log shows the login")
	}
	if got, letters := groups(a.communities()), len(a.read("dead-letters")); got != twoTriangles || letters > 0 {
		t.Errorf("got %s and %d dead letters", got, letters)
	}
	if got := groups(foldLines(t, a.replay(flags...), nil)); got != twoTriangles {
		t.Errorf("replay: got %s", got)
	}
}

const (
	initialEdges  = "source,target\n1,2\n2,3\n3,1\n3,4\n4,5\n5,6\n6,4\n"
	initialLabels = "node,community\n1,a\n2,a\n3,a\n4,a\n5,a\n6,a\n"
)

func TestAWarmStartHappensOnce(t *testing.T) {
	t.Parallel()
	edges, labels := writeFile(t, "edges.csv", initialEdges), writeFile(t, "labels.csv", initialLabels)
	fields := []string{"--field", "source=x,target=y"}
	flags := append([]string{"--initial", edges, "--initial-communities", labels}, fields...)
	a := newApp(t).withInput()

	a.start("--initial", writeFile(t, "bad.csv", "source,target\n1,2\n3\n")).failsWith(1, "bad.csv:3", "--on-error skip")
	a.runToEnd(flags...)
	if got := groups(a.communities()); got != "[[1 2 3 4 5 6]]" {
		t.Errorf("got %s", got)
	}
	a.produce(`{"op":"remove_edge","x":3,"y":4}`)
	want := foldLines(t, a.replay(flags...), nil)

	must(t, os.Remove(edges))
	must(t, os.RemoveAll(a.dir))
	a.runToEnd(flags...).says("passing over --initial")
	if got := a.communities(); fmt.Sprint(got) != fmt.Sprint(want) || groups(got) != twoTriangles || len(a.read("memberships")) != 9 {
		t.Errorf("got %v, and replay %v", got, want)
	}

	a.reset("--to-latest").succeeds()
	a.runToEnd("--initial", writeFile(t, "other.txt", "7 8\n8 9\n"))
	if got := groups(a.communities()); got != "[[7 8 9]]" {
		t.Errorf("after a reset: got %s", got)
	}
}

func TestMistakesInStreamFlagsAreNamed(t *testing.T) {
	t.Parallel()
	edges := writeFile(t, "edges.csv", initialEdges)
	start(t, nil, "replay", edges, "--op", "follow").failsWith(2, "--op unfollow=remove_edge")
	start(t, nil, "replay", edges, "--op", "add_edge=follow").failsWith(2, "value first")
	start(t, nil, "replay", edges, "--schema-registry", "localhost:8081").failsWith(2, "http://")
	start(t, nil, "replay", edges, "--initial-communities", edges).failsWith(2, "--initial too")
	start(t, nil, "replay", edges, "--initial", edges, "--initial-communities", writeFile(t, "labels", "x 1\n")).failsWith(1, "names no node")
	withPassword := start(t, nil, "replay", edges, "--schema-registry", "http://me:s3cret@localhost:1")
	if withPassword.failsWith(2, "--schema-registry-auth-file"); strings.Contains(withPassword.stderr.String(), "s3cret") {
		t.Error("the message shows the password")
	}
}
