package integration

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

// app is an application id with its input topic and state directory.
type app struct {
	t                       testing.TB
	brokers, id, input, dir string
	admin                   *kadm.Client
	program                 string // if not the usual one
}

var apps atomic.Int32

func newApp(t testing.TB) *app { return newAppOn(t, brokers) }

func newAppOn(t testing.TB, brokers string) *app {
	id := fmt.Sprint("app", apps.Add(1))
	a := &app{t: t, brokers: brokers, id: id, input: id + "-input", dir: t.TempDir()}
	a.admin = kadm.NewClient(a.client())
	return a
}

// sibling is another application on the same input.
func (a *app) sibling() *app {
	other := newAppOn(a.t, a.brokers)
	other.input = a.input
	return other
}

func (a *app) client(options ...kgo.Opt) *kgo.Client {
	client, err := kgo.NewClient(append([]kgo.Opt{
		kgo.SeedBrokers(strings.Split(a.brokers, ",")...), kgo.DefaultProduceTopic(a.input), kgo.RecordPartitioner(kgo.ManualPartitioner()),
		kgo.MetadataMinAge(10 * time.Millisecond), kgo.UnknownTopicRetries(100), kgo.AlwaysRetryEOF(),
	}, options...)...)
	must(a.t, err)
	a.t.Cleanup(client.Close)
	return client
}

func (a *app) createTopic(name string, partitions int32, settings ...string) {
	a.t.Helper()
	configs := map[string]*string{}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		configs[key] = &value
	}
	_, err := a.admin.CreateTopic(a.t.Context(), partitions, -1, configs, name)
	must(a.t, err)
	a.awaitPartitions(name, int(partitions))
}

func (a *app) deleteTopic(name string) {
	a.t.Helper()
	_, err := a.admin.DeleteTopic(a.t.Context(), name)
	must(a.t, err)
	a.awaitPartitions(name, 0)
}

func (a *app) awaitPartitions(name string, n int) {
	await(a.t, "the metadata of "+name, func() bool {
		client := a.client()
		defer client.Close()
		topics, err := kadm.NewClient(client).ListTopics(a.t.Context(), name)
		return err == nil && len(topics[name].Partitions) == n
	})
}

// withInput creates the input topic with one partition, and fills it.
func (a *app) withInput(values ...string) *app {
	a.createTopic(a.input, 1)
	a.produce(values...)
	return a
}

func recordsOf(values ...string) (records []*kgo.Record) {
	for _, value := range values {
		records = append(records, kgo.StringRecord(value))
	}
	return records
}

func (a *app) produce(values ...string) { a.produceWith(a.client(), recordsOf(values...)...) }

func (a *app) produceWith(client *kgo.Client, records ...*kgo.Record) {
	a.t.Helper()
	must(a.t, client.ProduceSync(a.t.Context(), records...).FirstErr())
}

func (a *app) start(flags ...string) *process {
	address := freeAddress()
	p := startProgram(a.t, cmp.Or(a.program, program), nil, append([]string{"run", "--brokers", a.brokers, "--input", a.input, "--app-id", a.id, "--state-dir", a.dir, "--http", address}, flags...)...)
	p.http = address
	return p
}

func (a *app) runToEnd(flags ...string) *process {
	a.t.Helper()
	return a.start(append(flags, "--until-end")...).succeeds()
}

func (a *app) replay(flags ...string) string {
	a.t.Helper()
	return alpa(a.t, "", append([]string{"replay", "--brokers", a.brokers, "--input", a.input}, flags...)...)
}

func (a *app) endOf(topic string) int64 {
	ends, err := a.admin.ListEndOffsets(a.t.Context(), topic)
	must(a.t, err)
	return ends[topic][0].Offset
}

func (a *app) hasWorkLeft() bool {
	committed, _ := a.admin.FetchOffsets(a.t.Context(), a.id)
	ends, err := a.admin.ListEndOffsets(a.t.Context(), a.input)
	left := err != nil || ends.Error() != nil
	for partition, end := range ends[a.input] {
		left = left || committed[a.input][partition].At < end.Offset
	}
	return left
}

// read returns all committed records of one of the application's topics, partition by partition.
func (a *app) read(suffix string) []*kgo.Record {
	a.t.Helper()
	topic := a.id + "-" + suffix
	ends, err := a.admin.ListEndOffsets(a.t.Context(), topic)
	must(a.t, err)
	must(a.t, ends.Error())
	starts, err := a.admin.ListStartOffsets(a.t.Context(), topic)
	must(a.t, err)
	left := map[int32]int64{}
	for partition, end := range ends[topic] {
		if end.Offset > starts[topic][partition].Offset {
			left[partition] = end.Offset
		}
	}
	client := a.client(kgo.ConsumeTopics(topic), kgo.FetchIsolationLevel(kgo.ReadCommitted()), kgo.KeepControlRecords(), kgo.FetchMaxWait(100*time.Millisecond))
	defer client.Close()
	ctx, cancel := context.WithTimeout(a.t.Context(), patience)
	defer cancel()
	var records []*kgo.Record
	for len(left) > 0 {
		fetches := client.PollFetches(ctx)
		must(a.t, fetches.Err())
		for r := range fetches.RecordsAll() {
			if !r.Attrs.IsControl() {
				records = append(records, r)
			}
			if r.Offset+1 >= left[r.Partition] {
				delete(left, r.Partition)
			}
		}
	}
	slices.SortStableFunc(records, func(x, y *kgo.Record) int { return int(x.Partition - y.Partition) })
	return records
}

// result is either kind of output record.
type result struct {
	Type, Node, Graph   string
	Community, Previous int64
	Removed             bool
	Step, Seq           int64
	From, Into          []struct{ Community, Size int64 }
}

func parseResult(t testing.TB, line []byte) (r result) {
	t.Helper()
	must(t, json.Unmarshal(line, &r))
	return r
}

// foldLines folds replay's output, and calls afterStep, if set, for each step up to the last.
func foldLines(t testing.TB, output string, afterStep func(step int64, partition map[string]int64)) map[string]int64 {
	partition, step := map[string]int64{}, int64(1)
	for line := range strings.Lines(output) {
		r := parseResult(t, []byte(line))
		for ; afterStep != nil && step < r.Step; step++ {
			afterStep(step, partition)
		}
		if r.Removed {
			delete(partition, r.Node)
		} else if r.Type == "membership" {
			partition[r.Node] = r.Community
		}
	}
	if afterStep != nil {
		afterStep(step, partition)
	}
	return partition
}

func groups(partition map[string]int64) string {
	members := map[int64][]string{}
	for _, node := range slices.Sorted(maps.Keys(partition)) {
		members[partition[node]] = append(members[partition[node]], node)
	}
	return fmt.Sprint(slices.SortedFunc(maps.Values(members), slices.Compare))
}

var triangles = []string{"+ 1 2", "+ 2 3", "+ 3 1", "+ 1 4", "+ 4 5", "+ 5 6", "+ 6 4"}

const twoTriangles = "[[1 2 3] [4 5 6]]"

// churn is a seeded stream of records in which groups keep forming and falling apart. Some records are bad.
func churn(seed uint64, n int) (values []string) {
	r := rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		u := r.IntN(2000)
		v := u/20*20 + r.IntN(20)
		var value string
		switch roll := r.IntN(1000); {
		case roll < 1:
			value = `{"source":"broken"`
		case roll < 30:
			value = fmt.Sprintf(`{"op":"remove_node","node":%d}`, u)
		case roll < 350:
			value = fmt.Sprintf("- %d %d", u, v)
		case roll < 400:
			value = fmt.Sprintf(`[{"source":%d,"target":%d,"more":%v},{"source":%d,"target":%d,"id":"e%d"}]`, u, r.IntN(2000), roll < 360, u, v, i%500)
		default:
			value = fmt.Sprintf(`{"source":%d,"target":%d,"weight":%g}`, u, v, float64(1+r.IntN(30))/10)
		}
		values = append(values, value)
	}
	return values
}

func valid(values []string) int {
	return len(slices.DeleteFunc(slices.Clone(values), func(v string) bool { return strings.Contains(v, "broken") }))
}

func (a *app) idOf(topic string) string {
	topics, err := a.admin.ListTopics(a.t.Context(), topic)
	must(a.t, err)
	id := topics[topic].ID
	return string(id[:])
}

func (a *app) widenInput(partitions int) {
	_, err := a.admin.UpdatePartitions(a.t.Context(), partitions, a.input)
	must(a.t, err)
	a.awaitPartitions(a.input, partitions)
}
