package integration

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// reading has the fields of the API's answers that these tests look at.
type reading struct {
	Role, Node, Error string
	Step, Community   int64
	Nodes, Events     json.RawMessage
}

func (p *process) ask(route string) (status int, r reading) {
	status, body := p.get("/api/v1/" + route)
	_ = json.Unmarshal([]byte(body), &r)
	return status, r
}

func (p *process) awaitStep(step int64) *process {
	p.t.Helper()
	return p.await(fmt.Sprint("step ", step), func() bool { _, r := p.ask("stats"); return r.Step >= step })
}

// tellsWhatWasPublished compares all memberships and events with the topics.
func (a *app) tellsWhatWasPublished(p *process) {
	a.t.Helper()
	want, got := map[string]int64{}, map[string]int64{}
	for _, record := range a.read("memberships") {
		if delete(want, string(record.Key)); record.Value != nil {
			want[string(record.Key)] = parseResult(a.t, record.Value).Community
		}
	}
	var nodes []reading
	_, listed := p.ask("nodes?limit=10000")
	must(a.t, json.Unmarshal(listed.Nodes, &nodes))
	for _, n := range nodes {
		got[n.Node] = n.Community
	}
	if !maps.Equal(got, want) || len(want) == 0 {
		a.t.Errorf("the API has %d nodes and the topic %d, or they differ", len(got), len(want))
	}
	var events []string
	for _, record := range a.read("communities") {
		events = append(events, string(record.Value))
	}
	p.awaitEvents("[" + strings.Join(events, ",") + "]")
}

func (p *process) awaitEvents(want string) {
	p.t.Helper()
	p.await("the history", func() bool { _, r := p.ask("events?order=oldest&limit=10000"); return string(r.Events) == want })
}

func TestOwnerAndStandbyTellWhatWasPublished(t *testing.T) {
	t.Parallel()
	values := append(churn(21, 8000), "+ a b")
	a := newApp(t).withInput(values[:4000]...)
	owner := a.start(longLease).awaitApplied(1)
	standby := a.elsewhere().start(longLease).awaitState("standby")
	a.produce(values[4000:]...)
	owner.awaitApplied(valid(values))
	_, stats := owner.ask("stats")
	_, other := standby.awaitStep(stats.Step).ask("stats")
	if stats.Role != "owner" || other.Role != "standby" || string(stats.Nodes) != string(other.Nodes) {
		t.Errorf("%+v and %+v", stats, other)
	}
	a.tellsWhatWasPublished(owner)
	a.tellsWhatWasPublished(standby)

	// The disk keeps the history beyond the topic's retention.
	_, before := owner.ask("events?order=oldest&limit=10000")
	standby.stop()
	owner.stop()
	ends, err := a.admin.ListEndOffsets(t.Context(), a.id+"-communities")
	must(t, err)
	deleted, err := a.admin.DeleteRecords(t.Context(), ends.Offsets())
	must(t, err)
	must(t, deleted.Error())
	a.start().awaitEvents(string(before.Events))
}

func TestTheAPINeverShowsWhatIsNotCommitted(t *testing.T) {
	t.Parallel()
	a, _, saboteur := sabotagedApp(t)
	a.produce(triangles...)
	worker := a.start().awaitStep(7)
	held, release := make(chan struct{}), make(chan struct{})
	hold := sync.OnceFunc(func() { close(held) })
	defer saboteur.rest()
	saboteur.decide(func(r request) fate {
		if r.key == kmsg.EndTxn {
			hold()
			<-release
		}
		return served
	})
	a.produce("+ 7 1")
	<-held
	answered := make(chan reading)
	go func() { _, r := worker.ask("nodes/7"); answered <- r }()
	// Stats give up on the graph sooner than the question about the node does.
	_, body := worker.get("/api/v1/stats")
	select {
	case r := <-answered:
		t.Errorf("before the commit: %+v", r)
		close(release)
	default:
		if close(release); strings.Contains(body, `"step"`) || !strings.Contains(body, "not committed") {
			t.Errorf("before the commit: %s", body)
		}
		if r := <-answered; r.Step != 8 || r.Node != "7" {
			t.Errorf("after the commit: %+v", r)
		}
	}
}

func TestAReaderThatNeverReadsHoldsNothingUp(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	worker := a.start().awaitState("running")
	conn, err := net.Dial("tcp", worker.http)
	must(t, err)
	defer conn.Close()
	must(t, conn.(*net.TCPConn).SetReadBuffer(1))
	_, err = io.WriteString(conn, "GET /api/v1/events?after=0 HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n\r\n")
	must(t, err)
	// Births of 3 kB each, beyond what the sockets hold.
	var values []string
	for i := range 3000 {
		name := fmt.Sprintf("%01000d", i)
		values = append(values, fmt.Sprintf(`[{"source":"a%s","target":"b%[1]s"},{"source":"b%[1]s","target":"c%[1]s"},{"source":"c%[1]s","target":"a%[1]s"}]`, name))
	}
	a.produce(values...)
	worker.awaitStep(3000).await("the last event", func() bool {
		_, r := worker.ask("events?limit=1")
		return strings.Contains(string(r.Events), `"seq":3000`)
	}).stop()
}

func TestEachShardsGraphsCanBeAskedFor(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	a.createTopic(a.input, 3)
	producer := a.client(kgo.RecordPartitioner(kgo.ManualPartitioner()))
	for partition, graph := range []string{"a/b", "..", "名前"} {
		a.produceWith(producer, &kgo.Record{Partition: int32(partition), Value: fmt.Appendf(nil, `{"graph":%q,"source":"..","target":"a/b?c"}`, graph)})
		for each := range int32(3) {
			a.produceWith(producer, &kgo.Record{Partition: each, Value: fmt.Appendf(nil, `{"graph":%q,"op":"tick"}`, graph)})
		}
	}
	worker := a.start("--shard-by", "partition").awaitApplied(12)
	for _, graph := range []string{"a/b", "..", "名前"} {
		for _, node := range []string{"..", "a/b?c"} {
			if status, r := worker.ask("nodes/" + url.PathEscape(node) + "?graph=" + url.QueryEscape(graph)); status != http.StatusOK || r.Node != node {
				t.Errorf("%s in %s: %d %+v", node, graph, status, r)
			}
		}
	}
	if _, body := worker.get("/api/v1/graphs"); strings.Count(body, `"nodes":2`) != 3 || strings.Count(body, `"nodes"`) != 3 {
		t.Error(body)
	}
}

func TestTheServerTakesTLSAndATokenAndRefusesForeignHosts(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	id := newIdentity(nil, "worker", canIssue, func(c *x509.Certificate) { c.DNSNames = []string{"worker"} })
	token, cert := writeFile(t, "token", "open-sesame\n"), writeFile(t, "cert.pem", id.certPEM())
	worker := a.start("--http-token-file", token, "--http-cert", cert, "--http-key", writeFile(t, "key.pem", id.keyPEM()), "--http-host", "Proxy.example")
	client := &http.Client{Timeout: time.Minute, Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: id.pool(), ServerName: "worker"}}}
	defer client.CloseIdleConnections()
	status := func(path, host, authorization string) int {
		request := sure(http.NewRequestWithContext(t.Context(), http.MethodGet, "https://"+worker.http+path, nil))
		request.Host = host
		request.Header.Set("Authorization", authorization)
		response, err := client.Do(request)
		if err != nil {
			return 0
		}
		defer response.Body.Close()
		return response.StatusCode
	}
	worker.await("readiness", func() bool { return status("/readyz", "", "") == http.StatusOK })
	const bearer = "Bearer open-sesame"
	for _, c := range []struct {
		path, host, authorization string
		want                      int
	}{
		{"/healthz", "", "", 200}, {"/", "", "", 401}, {"/metrics", "", "", 401}, {"/api/v1/stats", "", "Bearer open", 401}, {"/healthz/../metrics", "", "", 401},
		{"/metrics", "", bearer, 200}, {"/api/v1/stats", "localhost:1", "Basic YW55Om9wZW4tc2VzYW1l", 200}, {"/api/v1/openapi.yaml", "[::1]", bearer, 200},
		{"/api/v1/stats", "proxy.example:443", bearer, 200}, {"/api/v1/stats", "other.example", bearer, 403}, {"/api/v1/stats", "localhost.example", bearer, 403},
	} {
		if got := status(c.path, c.host, c.authorization); got != c.want {
			t.Errorf("%+v: %d", c, got)
		}
	}
	must(t, os.WriteFile(token, []byte("renewed"), 0o600))
	if status("/metrics", "", bearer) != 401 || status("/metrics", "", "Bearer renewed") != 200 {
		t.Error("the token was not renewed")
	}
	must(t, os.WriteFile(cert, []byte(newIdentity(nil, "without its key").certPEM()), 0o600))
	if client.CloseIdleConnections(); status("/healthz", "", "") != 200 {
		t.Error("half a renewal has stopped the server")
	}
	worker.says("going on with the last certificate")
	must(t, os.WriteFile(token, nil, 0o600))
	if got := status("/metrics", "", ""); got != 503 || strings.Contains(worker.stderr.String(), "sesame") {
		t.Errorf("with an empty token: %d", got)
	}
	a.start("--http-token-file", token).failsWith(1, "--http-token-file", "empty")
	a.start("--http-cert", cert).failsWith(1, "--http-key", "unencrypted key")
}
