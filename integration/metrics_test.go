package integration

import (
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// namesIn returns the first group of each match, sorted and once.
func namesIn(text, pattern string) []string {
	names := map[string]bool{}
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		names[match[1]] = true
	}
	return slices.Sorted(maps.Keys(names))
}

func monitoringPage(t *testing.T) string {
	page, err := os.ReadFile("../docs/monitoring.md")
	must(t, err)
	return string(page)
}

func scrapeOfAnOwner(t *testing.T) string {
	_, scrape := newApp(t).withInput(triangles...).start().awaitApplied(len(triangles)).get("/metrics")
	return scrape
}

func TestTheDocsListTheMetricsWithTheirLabels(t *testing.T) {
	t.Parallel()
	spelled := func(name string, labels []string) string {
		return name + "{" + strings.Join(slices.Sorted(slices.Values(labels)), ",") + "}"
	}
	var served, listed []string
	scrape := scrapeOfAnOwner(t)
	for _, name := range namesIn(scrape, `(?m)^# TYPE (alpa_\w+)`) {
		series := strings.Join(namesIn(scrape, `(?m)^`+name+`(\{.*\})`), "")
		served = append(served, spelled(name, namesIn(series, `(\w+)="`)))
	}
	firstCells := strings.Join(namesIn(monitoringPage(t), "(?m)^\\| (`alpa_[^|]*)"), "")
	for _, metric := range namesIn(firstCells, "`([^`]+)`") {
		words := regexp.MustCompile(`\w+`).FindAllString(metric, -1)
		listed = append(listed, spelled(words[0], words[1:]))
	}
	slices.Sort(served)
	if slices.Sort(listed); len(served) == 0 || !slices.Equal(served, listed) {
		t.Errorf("a worker serves\n%v\nand docs/monitoring.md lists\n%v", served, listed)
	}
}

func TestEveryAlertIsDocumentedAndSeenToFire(t *testing.T) {
	t.Parallel()
	alerts := namesIn(deployment(t, "monitoring/alerts.yaml"), `- alert: (\w+)`)
	documented := namesIn(monitoringPage(t), "(?m)^\\| `(Alpa\\w+)`")
	fired := namesIn(deployment(t, "monitoring/alerts_test.yaml"), `alertname(?:="|: )(\w+)`)
	if len(alerts) == 0 || !slices.Equal(alerts, documented) || !slices.Equal(alerts, fired) {
		t.Errorf("the alerts are\n%v\nthe docs have\n%v\nand their tests fire\n%v", alerts, documented, fired)
	}
}

func TestPromtoolPassesTheMetricsAndTheAlerts(t *testing.T) {
	t.Parallel()
	promtool := installed(t, "promtool")
	lint := exec.Command(promtool, "check", "metrics")
	lint.Stdin = strings.NewReader(scrapeOfAnOwner(t))
	outputOf(t, lint)
	outputOf(t, exec.Command(promtool, "test", "rules", "../deployments/monitoring/alerts_test.yaml"))
}

func TestWorkersThatOwnAndStandByCountEachGraphOnce(t *testing.T) {
	t.Parallel()
	a := newApp(t)
	a.createTopic(a.input, 2)
	records := recordsOf(`{"graph":"a","source":1,"target":2}`, `{"graph":"b","op":"add_node","node":1,"neighbors":[2,3]}`)
	records[1].Partition = 1
	a.produceWith(a.client(), records...)
	var workers []*process
	for range 2 {
		a.dir = t.TempDir()
		workers = append(workers, a.start("--shard-by", "partition", "--standbys", "1", "--lease-timeout", "3s"))
	}
	sum := func(series string) float64 { return workers[0].metric(series) + workers[1].metric(series) }
	await(t, "each worker to own one shard and copy the other", func() bool {
		return sum(appliedRecords) == 2 && workers[0].metric(`alpa_shards{state="running"}`) == 1 && sum(`alpa_shards{state="running"}`) == 2 &&
			sum(`alpa_shards{state="standby"}`) == 2
	})
	if graphs, nodes, edges := sum("alpa_graphs"), sum("alpa_nodes"), sum("alpa_edges"); graphs != 2 || nodes != 5 || edges != 3 {
		t.Errorf("%v graphs, %v nodes and %v edges; want 2, 5 and 3", graphs, nodes, edges)
	}
}
