package integration

import (
	"net/http"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestSystemdAcceptsTheUnitAndFindsItHardened(t *testing.T) {
	t.Parallel()
	analyze := installed(t, "systemd-analyze")
	unit := writeFile(t, "alpa.service", strings.ReplaceAll(deployment(t, "systemd/alpa.service"), "/usr/bin/alpa", program))
	// An unknown key is only a warning.
	if out, err := exec.Command(analyze, "verify", "--man=no", unit).CombinedOutput(); err != nil || strings.Contains(string(out), "alpa.service") {
		t.Errorf("%v: %s", err, out)
	}
	outputOf(t, exec.Command(analyze, "security", "--offline=true", "--threshold=15", unit))
}

func TestTheUnitsCommandRunsWithTheShippedConfig(t *testing.T) {
	t.Parallel()
	a, unit := newApp(t).withInput(triangles...), deployment(t, "systemd/alpa.service")
	setting := func(key string) []string {
		return strings.Fields(regexp.MustCompile(`(?m)^` + key + `=(.*)`).FindStringSubmatch(unit)[1])
	}
	s := newSite(t, "localhost:9092", a.brokers, "graph-events", a.input, "app-id: alpa", "app-id: "+a.id)
	s.variables = setting("Environment")
	// With the suggestions that it has as comments.
	config := regexp.MustCompile(`(?m)^#([a-z])`).ReplaceAllString(deployment(t, "systemd/alpa.yaml"), "$1")
	s.put("/etc/alpa/alpa.yaml", config)
	health := []string{"/usr/bin/alpa", "health", "--config", "/etc/alpa/alpa.yaml"}
	s.start(health...).failsWith(1, "no answer", s.port)

	worker := s.start(setting("ExecStart")...).awaitApplied(len(triangles)).awaitReadiness(http.StatusOK)
	s.start(health...).succeeds()
	worker.stop()
	s.start(setting("ExecStart")...).says("from=disk")

	s.put("/etc/alpa/alpa.yaml", config+"min-sise: 3\n")
	mistaken := s.start(setting("ExecStart")...)
	if code := strconv.Itoa(mistaken.exitCode()); code != setting("RestartPreventExitStatus")[0] {
		t.Errorf("a mistake in the settings ends with %s, and so is restarted for ever", code)
	}
}
