package integration

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type dockerfile struct {
	t            *testing.T
	instructions map[string][]string // without their options
}

func readDockerfile(t *testing.T) dockerfile {
	d := dockerfile{t, map[string][]string{}}
	text := strings.ReplaceAll(deployment(t, "Dockerfile"), "\\\n", "")
	for _, match := range regexp.MustCompile(`(?m)^([A-Z]+) +(?:--\S+ +)*(.*)`).FindAllStringSubmatch(text, -1) {
		d.instructions[match[1]] = append(d.instructions[match[1]], match[2])
	}
	return d
}

// list insists on the form that needs no shell.
func (d dockerfile) list(instruction string) (words []string) {
	must(d.t, json.Unmarshal([]byte(strings.TrimPrefix(d.instructions[instruction][0], "CMD ")), &words))
	return words
}

// A chroot shows that the binary needs no file that the image lacks, and that its user can write where it must.
func TestDeployedImageRunsWithOnlyItsOwnFiles(t *testing.T) {
	deployTools(t)
	if os.Geteuid() != 0 {
		t.Skip("a chroot needs root")
	}
	image, source, root := readDockerfile(t), t.TempDir(), t.TempDir()
	for line := range strings.Lines(deployment(t, "Dockerfile.dockerignore")) {
		if kept, found := strings.CutPrefix(strings.TrimSpace(line), "!"); found {
			outputOf(t, exec.Command("cp", "-R", filepath.Join("..", kept), source))
		}
	}
	outputOf(t, exec.Command("find", source, "(", "-name", "*_test.go", "-o", "-name", "testdata", ")", "-prune", "-exec", "rm", "-r", "{}", "+"))
	must(t, os.Chmod(root, 0o755))
	for _, step := range image.instructions["RUN"] {
		cmd := exec.Command("sh", "-c", strings.ReplaceAll(step, "/out/", root+"/"))
		cmd.Dir, cmd.Env = source, append(os.Environ(), "VERSION=v1.2.3")
		outputOf(t, cmd)
	}

	a, address := newApp(t).withInput(triangles...), freeAddress()
	chroot, err := exec.LookPath("chroot")
	must(t, err)
	inImage := func(command ...string) *process {
		variables := append([]string{"-i", "ALPA_BROKERS=" + a.brokers, "ALPA_INPUT=" + a.input, "ALPA_APP_ID=" + a.id, "ALPA_HTTP=" + address}, image.instructions["ENV"]...)
		p := startProgram(t, "env", nil, append(append(variables, chroot, "--userspec", image.instructions["USER"][0], root), command...)...)
		p.http = address
		return p
	}
	entrypoint := image.list("ENTRYPOINT")[0]
	if version := inImage(entrypoint, "version").succeeds().stdout.String(); !strings.HasPrefix(version, "alpa v1.2.3 ") {
		t.Errorf("the version is %q", version)
	}
	inImage(entrypoint, "demo", "--until-end").succeeds()
	worker := inImage(entrypoint, image.list("CMD")[0]).awaitApplied(len(triangles)).awaitReadiness(http.StatusOK)
	inImage(image.list("HEALTHCHECK")...).succeeds()
	worker.stop()
	inImage(image.list("HEALTHCHECK")...).failsWith(1, "no answer")
}
