package integration

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
)

type prometheus struct{ *process }

// startPrometheus uses Compose's files, but scrapes faster and has further targets.
func startPrometheus(t *testing.T, binary string, workers ...*process) prometheus {
	var targets []string
	for _, worker := range workers {
		targets = append(targets, worker.http)
	}
	s := newSite(t, "alpa:8080", strings.Join(targets, `", "`), "15s", "500ms")
	for _, volume := range composeServices(t)["prometheus"].Volumes {
		if parts := strings.Split(volume, ":"); strings.HasPrefix(volume, ".") {
			s.put(parts[1], deployment(t, "compose/"+parts[0]))
		}
	}
	s.put("/run/secrets/alpa-token", deployedToken)
	return prometheus{s.start(binary, "--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/var/lib/prometheus", "--web.listen-address=127.0.0.1:8080")}
}

// values returns the numbers that a query gives now.
func (p prometheus) values(query string) (values []string) {
	status, body := p.get("/api/v1/query?query=" + url.QueryEscape(query))
	if status == http.StatusBadRequest || status == http.StatusUnprocessableEntity {
		p.t.Fatalf("%s: %s", query, body)
	}
	var answer struct {
		Data struct{ Result []struct{ Value [2]any } }
	}
	_ = json.Unmarshal([]byte(body), &answer) // it may still be starting
	for _, series := range answer.Data.Result {
		if value := fmt.Sprint(series.Value[1]); value != "NaN" {
			values = append(values, value)
		}
	}
	return values
}

func (p prometheus) awaitValue(query string, want any) {
	p.t.Helper()
	p.await(fmt.Sprint(query, " to be ", want), func() bool { return slices.Equal(p.values(query), []string{fmt.Sprint(want)}) })
}

// dashboardQueries returns each panel's queries, with the variables as Grafana fills them in.
func dashboardQueries(t *testing.T) map[string][]string {
	var dashboard struct {
		Panels []struct {
			Type, Title string
			Targets     []struct{ Expr string }
		}
	}
	must(t, json.Unmarshal([]byte(deployment(t, "monitoring/dashboard.json")), &dashboard))
	queries, variables := map[string][]string{}, strings.NewReplacer("$job", "alpa", "$namespace", ".*", "$__rate_interval", "10m")
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries[panel.Type+" "+panel.Title] = append(queries[panel.Type+" "+panel.Title], variables.Replace(target.Expr))
		}
	}
	return queries
}

func TestPrometheusFillsTheDashboardAndAlertsOnlyInTrouble(t *testing.T) {
	binary := installed(t, "prometheus")
	t.Parallel() // most of it is Prometheus waiting to begin
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1))
	must(t, err)
	defer cluster.Close()
	a := newAppOn(t, cluster.ListenAddrs()[0])
	a.input = "graph-events"
	a.withInput()
	s, owner := startComposed(t, a)
	s.awaitAnswer(owner, "http", "/readyz", "", "ready")
	s.checkGuarded("http")
	healthCheck := composeServices(t)["alpa"].Healthcheck.Test[1:]
	s.start(healthCheck...).succeeds()
	_, standby := startComposed(t, a)
	standby.awaitReadiness(http.StatusOK)

	p := startPrometheus(t, binary, owner, standby)
	p.awaitValue("sum(alpa_ready)", 2)
	a.produce(triangles...)
	p.awaitValue("sum(alpa_steps_total)", len(triangles))
	idleSince := time.Now()
	p.awaitValue(fmt.Sprintf("count(timestamp(alpa_ready) > %d)", idleSince.Unix()+1), 2)

	panels := dashboardQueries(t)
	for panel, queries := range panels {
		for _, query := range queries {
			if len(p.values(query)) == 0 {
				t.Errorf("%s has no data: %s", panel, query)
			}
		}
	}
	for title, want := range map[string]string{"Shards running": "1", "Standby copies": "1", "Workers not ready": "0", "Lag": "0", "Nodes": "6", "Edges": "7", "Communities": "2"} {
		if got := p.values(panels["stat "+title][0]); !slices.Equal(got, []string{want}) {
			t.Errorf("%s shows %v, want %s", title, got, want)
		}
	}

	// An alert on a series that does not exist would be quiet too.
	for _, selector := range namesIn(deployment(t, "monitoring/alerts.yaml"), `\b((?:alpa|go|process)_\w+(?:\{[^}]*\})?)`) {
		if len(p.values(selector)) == 0 {
			t.Errorf("the alerts ask for %s, which no worker serves", selector)
		}
	}
	// A pending alert counts, since it would fire if this went on.
	alerts := strings.Count(deployment(t, "monitoring/alerts.yaml"), "- alert:")
	p.await("all alerts to be quiet for an idle worker and its standby", func() bool {
		_, rules := p.get("/api/v1/rules")
		return strings.Count(rules, `"state":"inactive"`) == alerts && strings.Count(rules, `"health":"ok"`) == alerts
	})

	cluster.Close()
	p.awaitValue(`count(ALERTS{alertname="AlpaWaiting"})`, 2)
	s.start(healthCheck...).failsWith(1, "503", "waiting for Kafka")
	s.start(readDockerfile(t).list("HEALTHCHECK")...).succeeds()
}
