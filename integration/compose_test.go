package integration

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

type composeService struct {
	Environment             map[string]string
	Command, Ports, Volumes []string
	Healthcheck             struct{ Test []string }
}

func composeWithToken(t *testing.T) string {
	return regexp.MustCompile(`\$\{ALPA_HTTP_TOKEN[^}]*\}`).ReplaceAllString(deployment(t, "compose/compose.yaml"), deployedToken)
}

func composeServices(t *testing.T) map[string]composeService {
	return decodeYAML[struct{ Services map[string]composeService }](t, composeWithToken(t)).Services
}

// startComposed starts the worker as its image and Compose say.
func startComposed(t *testing.T, a *app) (*site, *process) {
	s, image := newSite(t, "kafka:19092", a.brokers), readDockerfile(t)
	s.variables = image.instructions["ENV"]
	for name, value := range composeServices(t)["alpa"].Environment {
		s.variables = append(s.variables, name+"="+value)
	}
	return s, s.start(append(image.list("ENTRYPOINT"), image.list("CMD")...)...)
}

func TestComposePublishesOnlyOnLoopbackAndMountsFilesThatExist(t *testing.T) {
	for name, service := range composeServices(t) {
		for _, port := range service.Ports {
			if !strings.HasPrefix(port, "127.0.0.1:") {
				t.Errorf("%s publishes %s", name, port)
			}
		}
		for _, volume := range service.Volumes {
			if source, _, _ := strings.Cut(volume, ":"); strings.HasPrefix(source, ".") {
				deployment(t, "compose/"+source)
			}
		}
	}
}

// The loader is the one that docker compose uses. Its command reads no variables, so the token is filled in here.
func TestDeployedComposeFileLoadsOnlyWithAToken(t *testing.T) {
	loader := filepath.Join(deployTools(t), "compose-spec")
	outputOf(t, exec.Command(loader, writeFile(t, "compose.yaml", composeWithToken(t))))
	if out, err := exec.Command(loader, "../deployments/compose/compose.yaml").CombinedOutput(); err == nil || !strings.Contains(string(out), "guards the page and the API") {
		t.Errorf("without a token: %v\n%s", err, out)
	}
}

func TestDeployedComposeSettingsMakeABrokerThatServesTheWorker(t *testing.T) {
	deployTools(t)
	services, inside, host := composeServices(t), freeAddress(), freeAddress()
	local := strings.NewReplacer("kafka:19092", inside, "//:19092", "//"+inside, "127.0.0.1:9092", host, "//:9092", "//"+host,
		"localhost:19093", freeAddress(), "/var/lib/kafka/data", t.TempDir())
	// The image makes properties of its variables in this way.
	var properties strings.Builder
	for name, value := range services["kafka"].Environment {
		properties.WriteString(strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(name, "KAFKA_"), "_", ".")) + "=" + local.Replace(value) + "\n")
	}
	file := writeFile(t, "server.properties", properties.String())
	java := func(args ...string) *process {
		return startProgram(t, "java", nil, append([]string{"-Xmx1g", "-cp", filepath.Join(os.Getenv("COMPOSE_KAFKA_LIBS"), "*")}, args...)...)
	}
	java("kafka.tools.StorageTool", "format", "-t", "YWxwYS10ZXN0LWJyb2tlcg", "-c", file).succeeds()
	java("kafka.Kafka", file)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	must(t, awaitBroker(ctx, kgo.SeedBrokers(inside)))
	a, creation := newAppOn(t, inside), services["create-input"].Command
	a.createTopic(creation[len(creation)-1], 1)

	s, worker := startComposed(t, a)
	alpa(t, strings.Join(triangles, "\n"), "send", "-", "--brokers", host, "--topic", "graph-events")
	s.awaitAnswer(worker, "http", "/metrics", deployedToken, "\nalpa_communities 2\n")
	worker.stop()
}
