package integration

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

const (
	chart       = "../deployments/helm/alpa"
	leastValues = `
image: {repository: alpa, tag: v1}
config: {brokers: ["kafka:9092"], input: [payments]}
http: {tokenSecret: {name: alpa-token}}
`
	mostValues = `
config:
  history: 1000000
  seed: "18446744073709551615"
  field: {source: payer, target: payee}
  tls-ca: /etc/alpa/secrets/kafka.login/ca.pem
  sasl-mechanism: SCRAM-SHA-512
  sasl-username: alice
secretMounts: [kafka.login]
env: [{name: ALPA_SASL_PASSWORD, valueFrom: {secretKeyRef: {name: kafka.login, key: password}}}]
http: {tokenSecret: {key: api}, tlsSecret: alpa-tls}
resources: {limits: {memory: 1.5Gi}}
persistence: {storageClass: fast}
podDisruptionBudget: {maxUnavailable: 50%}
serviceMonitor: {enabled: true, labels: {release: monitoring}, tlsConfig: {serverName: alpa.test}}
service: {port: 443, annotations: {a: b}}
imagePullSecrets: [{name: pull}]
serviceAccountName: graphs
podLabels: {team: graphs}
podAnnotations: {a: b}
nodeSelector: {disk: ssd}
tolerations: [{key: graphs, operator: Exists}]
extraVolumes: [{name: initial, emptyDir: {}}]
extraVolumeMounts: [{name: initial, mountPath: /initial}]
`
)

func TestDeployedChartRunsAnOwnerAndAStandby(t *testing.T) {
	outputOf(t, helm(t, "lint --strict", leastValues))
	a, manifests := newApp(t).withInput(triangles...), render(t, "rings", leastValues, "config: {app-id: chart}")
	pod := func() (*site, *process) {
		return startPod(t, manifests, map[string]map[string]string{"alpa-token": {"token": deployedToken}}, "kafka:9092", a.oneBroker(), "payments", a.input)
	}
	first, owner := pod()
	second, standby := pod()
	first.checkGuarded("http")
	first.awaitAnswer(owner, "http", "/metrics", deployedToken, "\ngo_gc_gomemlimit_bytes 1.932525568e+09\n") // 1843 MiB
	owner.stop()
	second.awaitAnswer(standby, "http", "/metrics", deployedToken, "\nalpa_communities 2\n")
	second.start("/usr/bin/alpa", "check").succeeds()
	if states, err := os.ReadDir(second.root + "/var/lib/alpa"); err != nil || len(states) == 0 {
		t.Errorf("the volume is empty: %v", err)
	}
}

func TestDeployedChartTakesItsSecretsByReference(t *testing.T) {
	manifests, listeners := render(t, "rings", leastValues, mostValues), secured(t)
	_, err := listeners.admin.CreateTopic(t.Context(), 1, -1, nil, "payments")
	must(t, err)
	s, worker := startPod(t, manifests, map[string]map[string]string{
		"alpa-token":  {"api": deployedToken},
		"alpa-tls":    {"tls.crt": brokerIdentity.certPEM(), "tls.key": brokerIdentity.keyPEM()},
		"kafka.login": {"ca.pem": rootIssuer.certPEM(), "password": password},
	}, "kafka:9092", listeners.sasl)
	s.checkGuarded("https")
	s.start("/usr/bin/alpa", "health", "--ready").succeeds()
	s.awaitAnswer(worker, "https", "/metrics", deployedToken, "\ngo_gc_gomemlimit_bytes 1.449132032e+09\n") // 1382 MiB

	monitor, scraped := manifests["ServiceMonitor"][0].at("spec"), 0
	for _, service := range manifests["Service"] {
		if monitor.at("selector/matchLabels").selects(service.at("metadata/labels")) {
			scraped++
		}
	}
	endpoint := monitor.at("endpoints").items()[0]
	if scraped != 1 || endpoint.at("scheme").text() != "https" || endpoint.at("authorization/credentials/key").text() != "api" {
		t.Errorf("%d Services are scraped, with %v", scraped, endpoint)
	}
	pods := manifests["StatefulSet"][0].at("spec/template/metadata/labels")
	for _, selector := range []manifest{manifests["Service"][0].at("spec/selector"), manifests["Service"][1].at("spec/selector"), manifests["PodDisruptionBudget"][0].at("spec/selector/matchLabels")} {
		if !selector.selects(pods) {
			t.Errorf("%v misses the pods", selector)
		}
	}
}

func TestDeployedChartLeavesOutWhatIsNotWanted(t *testing.T) {
	manifests := render(t, strings.Repeat("r", 53), leastValues, `{replicas: 1, persistence: {enabled: false}, resources: null, http: {tokenSecret: {name: ""}, allowAnonymous: true}}`)
	set := manifests["StatefulSet"][0]
	if kinds := slices.Sorted(maps.Keys(manifests)); !slices.Equal(kinds, []string{"ConfigMap", "Service", "StatefulSet"}) || set.at("spec/volumeClaimTemplates").value != nil {
		t.Errorf("it has %v, and the claims %v", kinds, set.at("spec/volumeClaimTemplates"))
	}
	if name := set.at("metadata/name").text(); len(name) > 52 || !strings.Contains(name, "alpa") {
		t.Errorf("its name is %s", name)
	}
	a := newApp(t).withInput(triangles...)
	s, worker := startPod(t, manifests, nil, "kafka:9092", a.oneBroker(), "payments", a.input)
	s.awaitAnswer(worker, "http", "/metrics", "", "\nalpa_communities 2\n")
}

func TestDeployedChartRefusesMistakes(t *testing.T) {
	for values, want := range map[string]string{
		`http: {tokenSecret: {name: ""}}`:                         "http.allowAnonymous",
		`http: {allowAnonymous: "false"}`:                         "allowAnonymous",
		`image: {tag: ""}`:                                        "image.tag",
		`config: {input: null}`:                                   "input",
		`config: {brokers: null}`:                                 "brokers",
		`config: {state_dir: /data}`:                              "persistence",
		`env: [{name: ALPA_HTTP_TOKEN_FILE, value: ""}]`:          "http.tokenSecret",
		`replicaCount: 3`:                                         "replicaCount",
		`resources: {limits: {memory: 512m}}`:                     "memory",
		`terminationGracePeriodSeconds: 5`:                        "terminationGracePeriodSeconds",
		`{http: {tlsSecret: a}, serviceMonitor: {enabled: true}}`: "serverName",
	} {
		if out, err := helm(t, "template rings", leastValues, values).CombinedOutput(); err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%s: %v: %.300s", values, err, out)
		}
	}
}
