package integration

import (
	"bytes"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

const deployedToken = "a-token-that-guards-the-deployed-worker"

// installed finds a program for a test that no choice of broker changes, and that so runs only with the embedded one.
func installed(t *testing.T, name string) string {
	t.Helper()
	onlyEmbedded(t)
	path, err := exec.LookPath(name)
	if err != nil {
		skipOrFail(t, name+" is not installed")
	}
	return path
}

// deployTools is the folder of the programs that take minutes to build. The tests that need it begin with TestDeployed.
func deployTools(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("DEPLOY_TOOLS")
	if folder == "" {
		t.Skip("make test-deployments runs this")
	}
	return folder
}

// outputOf runs a program that must succeed.
func outputOf(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var problems bytes.Buffer
	cmd.Stderr = &problems
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, out, &problems)
	}
	return string(out)
}

func deployment(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../deployments", path))
	must(t, err)
	return string(data)
}

func decodeYAML[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, yaml.Unmarshal([]byte(text), &value))
	return value
}

// oneBroker fits where a list has one entry.
func (a *app) oneBroker() string { return strings.Split(a.brokers, ",")[0] }

// site stands in for a container or a machine: its paths are in a folder, and its port 8080 is a free one.
type site struct {
	t          *testing.T
	root, port string
	local      *strings.Replacer
	variables  []string
}

// newSite takes further pairs of what a deployment says and what it is here.
func newSite(t *testing.T, pairs ...string) *site {
	s := &site{t: t, root: t.TempDir()}
	_, s.port, _ = net.SplitHostPort(freeAddress())
	for _, folder := range []string{"/etc/alpa", "/etc/prometheus", "/var/lib", "/run/secrets"} {
		pairs = append(pairs, folder, s.root+folder)
	}
	s.local = strings.NewReplacer(append(pairs, "/usr/bin/alpa", program, ":8080", ":"+s.port)...)
	return s
}

func (s *site) put(path, text string) {
	must(s.t, os.MkdirAll(filepath.Dir(s.root+path), 0o700))
	must(s.t, os.WriteFile(s.root+path, []byte(s.local.Replace(text)), 0o600))
}

// start runs a command with the site's variables and no others.
func (s *site) start(command ...string) *process {
	words := slices.Concat([]string{"-i"}, s.variables, command)
	for i, word := range words {
		words[i] = s.local.Replace(word)
	}
	p := startProgram(s.t, "env", nil, words...)
	p.http = "127.0.0.1:" + s.port
	return p
}

// ask calls the worker by a name that is not loopback's, as other containers do. The status is 0 if nothing answers.
func (s *site) ask(scheme, path, token string) (status int, body string) {
	request, err := http.NewRequest(http.MethodGet, scheme+"://127.0.0.1:"+s.port+path, nil)
	must(s.t, err)
	if request.Host = "alpa:8080"; token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}}
	response, err := client.Do(request)
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	data, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(data)
}

func (s *site) awaitAnswer(worker *process, scheme, path, token, words string) {
	s.t.Helper()
	worker.await(path+" to say "+words, func() bool {
		status, body := s.ask(scheme, path, token)
		return status == http.StatusOK && strings.Contains(body, words)
	})
}

func (s *site) checkGuarded(scheme string) {
	s.t.Helper()
	for _, path := range []string{"/", "/metrics", "/api/v1/stats"} {
		without, _ := s.ask(scheme, path, "")
		with, _ := s.ask(scheme, path, deployedToken)
		if without != http.StatusUnauthorized || with != http.StatusOK {
			s.t.Errorf("%s answers %d without the token, and %d with it", path, without, with)
		}
	}
}
