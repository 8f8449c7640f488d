package integration

import (
	"context"
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

func (a *app) check(flags ...string) *process {
	return start(a.t, nil, append([]string{"check", "--brokers", a.brokers, "--input", a.input, "--app-id", a.id, "--state-dir", a.dir, "--http", ""}, flags...)...)
}

// reports waits for a check to end, and looks for each of the words in its report.
func (p *process) reports(words ...string) *process {
	p.t.Helper()
	p.exitCode()
	for _, word := range words {
		if !strings.Contains(p.stdout.String(), word) {
			p.t.Fatalf("the report lacks %q:\n%s", word, p.stdout.String())
		}
	}
	return p
}

func TestCheckShowsHowRecordsAreRead(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(`{"payer":"ann","payee":"bob","amount":2.5,"time":"2026-01-05T10:00:00Z"}`, "\x1b[2J\nrubbish", `{"payer":"bob","payee":"cy"}`)
	fields := []string{"--field", "source=payer,target=payee,weight=amount"}
	a.check(fields...).succeeds().reports(`is read as add_edge source="ann" target="bob" weight=2.5 time=2026-01-05T10:00:00Z`+"\n", "(Kafka's timestamp)",
		"1 bad in the first 3 records, which will go to "+a.id+"-dead-letters", "offset 1: \ufffd[2J rubbish", "Ready to run")
	a.check(append(fields, "--on-error", "fail")...).reports("would stop at the first").failsWith(1, "1 problem")
	a.check().reports("3 bad in the first 3 records", "--field").failsWith(1, "run would fail")

	a.runToEnd(fields...)
	a.check(append(fields, "--on-error", "fail")...).succeeds().reports("state of 3 nodes and 2 edges", "has read all records")
	a.produce(`{"payer":"cy","payee":"dee"}`)
	a.check(fields...).succeeds().reports("none bad in the next 1 record", "offset 3")
}

func TestCheckFailsWhereRunDoes(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		prepare func(*app)
		flags   []string
		want    string
	}{
		"no input":          {func(a *app) { a.input = "missing" }, nil, `input topic "missing" does not exist`},
		"too many replicas": {func(*app) {}, []string{"--replication-factor", "9"}, "--replication-factor"},
		"expiring state":    {func(a *app) { a.createTopic(a.id+"-state", 1, "retention.ms=86400000") }, nil, "Kafka would delete the state"},
		"other settings":    {func(a *app) { a.runToEnd() }, []string{"--min-size", "5"}, "give it --min-size=3 again"},
		"other sharding":    {func(a *app) { a.runToEnd() }, []string{"--shard-by", "partition"}, "--shard-by=none"},
		"lost journal":      {func(a *app) { a.runToEnd(); a.deleteTopic(a.id + "-state") }, nil, "has no journal"},
		"new input":         {func(a *app) { a.runToEnd(); a.deleteTopic(a.input); a.withInput("+ 1 2") }, nil, "created again"},
		"state directory":   {func(a *app) { a.dir = writeFile(a.t, "file", "") }, nil, "--state-dir"},
		"lost input": {func(a *app) {
			a.runToEnd()
			a.produce("+ 7 8", "+ 8 9")
			_, err := a.admin.DeleteRecords(a.t.Context(), kadm.Offsets{a.input: {0: {Topic: a.input, At: int64(len(triangles)) + 1}}})
			must(a.t, err)
		}, nil, "deleted before it was read"},
		"stray graph": {func(a *app) {
			a.input += "-wide"
			a.createTopic(a.input, 2)
			a.produceWith(a.client(), &kgo.Record{Value: []byte("+ 1 2")}, &kgo.Record{Value: []byte("+ 2 3"), Partition: 1})
		}, []string{"--shard-by", "partition"}, "key each record by its graph"},
	} {
		t.Run(name, func(t *testing.T) {
			a := newApp(t).withInput(triangles...)
			c.prepare(a)
			a.check(c.flags...).reports(c.want).failsWith(1, "run would fail")
			a.start(append(c.flags, "--until-end")...).failsWith(1, "")
		})
	}
}

func TestCheckWarnsOfRiskySettings(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	a.createTopic(a.input, 1, "cleanup.policy=compact,delete", "retention.ms=3600000", "retention.bytes=1000000", "unclean.leader.election.enable=true")
	a.createTopic(a.id+"-memberships", 1)
	a.createTopic(a.id+"-communities", 1, "cleanup.policy=compact")
	a.check("--brokers", freeAddress()).succeeds().reports("of --brokers is of no use", "is compacted", "for only 1h0m0s", "only 1000000 bytes", "unclean.leader.election.enable=false",
		"-memberships has cleanup.policy=delete", "-communities has cleanup.policy=compact", "has no records yet")
}

func TestCheckJudgesReplicas(t *testing.T) {
	t.Parallel()
	cluster, err := kfake.NewCluster(kfake.NumBrokers(3))
	must(t, err)
	defer cluster.Close()
	a := newAppOn(t, cluster.ListenAddrs()[0])
	for topic, least := range map[string]string{a.input: "1", a.id + "-memberships": "3"} {
		_, err := a.admin.CreateTopic(t.Context(), 1, 3, map[string]*string{"min.insync.replicas": &least}, topic)
		must(t, err)
	}
	a.check().succeeds().reports("min.insync.replicas=1, so", a.id+"-memberships: min.insync.replicas needs every replica")
}

func TestCheckReadsTheBrokersSettings(t *testing.T) {
	t.Parallel()
	a := newAppOn(t, startFake(t, kfake.BrokerConfigs(map[string]string{
		"group.min.session.timeout.ms": "20000", "group.max.session.timeout.ms": "60000", "transaction.state.log.replication.factor": "3",
	}))).withInput(triangles...)
	a.check().reports("1 replica, so", "--lease-timeout from 20s to 1m0s", "cannot create its topic __transaction_state").failsWith(1, "2 problems")
}

func TestCheckTriesEachAdvertisedAddress(t *testing.T) {
	t.Parallel()
	var last net.Listener
	cluster, err := kfake.NewCluster(kfake.NumBrokers(2), kfake.ListenFn(func(network, address string) (_ net.Listener, err error) {
		last, err = new(net.ListenConfig).Listen(context.Background(), network, address)
		return last, err
	}))
	must(t, err)
	defer cluster.Close()
	must(t, last.Close())
	newAppOn(t, cluster.ListenAddrs()[0]).check().reports("broker 0 answers", "broker 1 advertises "+last.Addr().String(), "advertised.listeners").failsWith(1, "1 problem")
}

func TestCheckChangesNothing(t *testing.T) {
	t.Parallel()
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.AllowAutoTopicCreation())
	must(t, err)
	defer cluster.Close()
	a := newAppOn(t, cluster.ListenAddrs()[0]).withInput(triangles...)
	known := a.sibling()
	known.runToEnd()
	a.dir = filepath.Join(a.dir, "new")

	var sent sync.Map
	cluster.Control(func(request kmsg.Request) (kmsg.Response, error, bool) {
		sent.Store(kmsg.Key(request.Key()), true)
		return nil, nil, false
	})
	a.check().succeeds()
	known.check().succeeds()
	harmless := []kmsg.Key{kmsg.ApiVersions, kmsg.Metadata, kmsg.DescribeConfigs, kmsg.DescribeGroups, kmsg.ListOffsets, kmsg.Fetch, kmsg.CreateTopics, kmsg.Heartbeat, kmsg.EndTxn}
	for key := range sent.Range {
		if !slices.Contains(harmless, key.(kmsg.Key)) {
			t.Errorf("check sent %s", key.(kmsg.Key).Name())
		}
	}
	topics, err := kadm.NewClient(a.client()).ListTopics(t.Context())
	must(t, err)
	if _, err := os.Stat(a.dir); topics.Has(a.id+"-state") || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the topics are %v, and the state directory gives %v", topics.Names(), err)
	}
}

func TestCheckLeavesARunningWorkerAlone(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput(triangles...)
	worker := a.start().awaitApplied(len(triangles))
	a.check("--http", worker.http).succeeds().reports("has 1 worker").says("is in use")
	a.check("--shard-by", "partition").reports("has members of another kind").failsWith(1, "run would fail")
	a.produce("+ 7 8")
	worker.awaitApplied(len(triangles) + 1).stop()
	if log := worker.stderr.String(); strings.Contains(log, "level=WARN") || strings.Contains(log, "taking over") {
		t.Error("the worker was disturbed")
	}
}
