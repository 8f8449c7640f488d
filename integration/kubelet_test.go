package integration

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func helm(t *testing.T, command string, values ...string) *exec.Cmd {
	args := append(strings.Fields(command), chart)
	for _, text := range values {
		args = append(args, "--values", writeFile(t, "values.yaml", text))
	}
	return exec.Command(filepath.Join(deployTools(t), "helm"), args...)
}

// manifest is a Kubernetes object, or a piece of one.
type manifest struct{ value any }

func (m manifest) at(path string) manifest {
	for key := range strings.SplitSeq(path, "/") {
		fields, _ := m.value.(map[string]any)
		m.value = fields[key]
	}
	return m
}

func (m manifest) text() string { text, _ := m.value.(string); return text }

func (m manifest) items() (items []manifest) {
	list, _ := m.value.([]any)
	for _, item := range list {
		items = append(items, manifest{item})
	}
	return items
}

func (m manifest) selects(labels manifest) bool {
	for key, value := range m.value.(map[string]any) {
		if labels.value.(map[string]any)[key] != value {
			return false
		}
	}
	return true
}

// render returns the manifests by kind, once Kubernetes' schemas have passed those that are built in.
func render(t *testing.T, release string, values ...string) map[string][]manifest {
	manifests := map[string][]manifest{}
	var builtIn []string
	for text := range strings.SplitSeq(outputOf(t, helm(t, "template "+release, values...)), "\n---\n") {
		object := manifest{decodeYAML[any](t, text)}
		kind := object.at("kind").text()
		if manifests[kind] = append(manifests[kind], object); kind != "ServiceMonitor" {
			builtIn = append(builtIn, text)
		}
	}
	outputOf(t, exec.Command(filepath.Join(deployTools(t), "kubernetes-validate"), "--strict", writeFile(t, "all.yaml", strings.Join(builtIn, "\n---\n"))))
	return manifests
}

// startPod does the kubelet's part: it lays out the volumes, sets the variables, and waits for the probes to pass.
func startPod(t *testing.T, manifests map[string][]manifest, secrets map[string]map[string]string, pairs ...string) (*site, *process) {
	s, pod := newSite(t, pairs...), manifests["StatefulSet"][0].at("spec/template/spec")
	container, files := pod.at("containers").items()[0], map[string]map[string]string{}
	for _, claim := range manifests["StatefulSet"][0].at("spec/volumeClaimTemplates").items() {
		files[claim.at("metadata/name").text()] = nil
	}
	for _, volume := range pod.at("volumes").items() {
		content := secrets[volume.at("secret/secretName").text()]
		for _, item := range volume.at("secret/items").items() {
			content = map[string]string{item.at("path").text(): content[item.at("key").text()]}
		}
		if config := manifests["ConfigMap"][0]; volume.at("configMap/name") == config.at("metadata/name") {
			content = map[string]string{"alpa.yaml": config.at("data/alpa.yaml").text()}
		}
		files[volume.at("name").text()] = content
	}
	for _, mount := range container.at("volumeMounts").items() {
		content, found := files[mount.at("name").text()]
		if !found {
			t.Fatalf("no volume for %v", mount)
		}
		for name, text := range content {
			s.put(mount.at("mountPath").text()+"/"+name, text)
		}
	}
	for _, variable := range container.at("env").items() {
		from := variable.at("valueFrom/secretKeyRef")
		s.variables = append(s.variables, variable.at("name").text()+"="+variable.at("value").text()+secrets[from.at("name").text()][from.at("key").text()])
	}
	command := readDockerfile(t).list("ENTRYPOINT")
	for _, arg := range container.at("args").items() {
		command = append(command, arg.text())
	}
	worker := s.start(command...)
	for _, probe := range []string{"startupProbe", "livenessProbe", "readinessProbe"} {
		s.awaitAnswer(worker, strings.ToLower(container.at(probe+"/httpGet/scheme").text()), container.at(probe+"/httpGet/path").text(), "", "")
	}
	return s, worker
}
