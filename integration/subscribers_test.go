package integration

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

// subscriberCommands give the command line of each example in docs/subscribers.
var subscriberCommands = map[string]func(*testing.T) []string{
	"go": func(t *testing.T) []string {
		built := filepath.Join(t.TempDir(), "subscriber")
		if out, err := exec.Command("go", "build", "-o", built, "../docs/subscribers/go").CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return []string{built}
	},
	"python": func(t *testing.T) []string {
		python := os.Getenv("SUBSCRIBER_PYTHON")
		if python == "" {
			t.Skip("needs Python: run make test-kafka")
		}
		return []string{python, "../docs/subscribers/python/subscriber.py"}
	},
	"java": func(t *testing.T) []string {
		libs := os.Getenv("KAFKA_LIBS")
		if libs == "" {
			t.Skip("needs Java: run make test-kafka")
		}
		return []string{"java", "-XX:TieredStopAtLevel=1", "-cp", filepath.Join(libs, "*"), "../docs/subscribers/java/Subscriber.java"}
	},
}

func TestTheExampleSubscribersEndWithWhatReplayDoes(t *testing.T) {
	t.Parallel()
	input := showcase(t)
	a := newApp(t).withInput(input[:len(input)/2]...)
	a.runToEnd("--partitions", "3")
	a.abortResults()
	a.produce(input[len(input)/2:]...)
	a.runToEnd("--cloudevents")
	story, listing := toldBySubscribers(t, a.replay(), a.replay("--final"))

	for language, commandOf := range subscriberCommands {
		t.Run(language, func(t *testing.T) {
			command := commandOf(t)
			p := startProgram(t, command[0], nil, append(command[1:], a.brokers, a.id)...)
			p.await("every result", func() bool { return strings.Count(p.stdout.String(), "\n") >= len(story) })
			must(t, p.cmd.Process.Signal(syscall.SIGTERM))
			if code := p.exitCode(); code != 0 && code != 128+int(syscall.SIGTERM) { // as Java exits
				t.Errorf("exit code %d", code)
			}
			lines := strings.Split(strings.TrimSuffix(requoted(t, p.stdout.String()), "\n"), "\n")
			sameLines(t, slices.Sorted(slices.Values(lines[:len(story)])), story)
			sameLines(t, slices.Sorted(slices.Values(lines[len(story):])), listing)
		})
	}
}

// abortResults leaves in every partition what a worker that died in a transaction would.
func (a *app) abortResults() {
	client := a.client(kgo.TransactionalID(a.id + "-ghost"))
	must(a.t, client.BeginTransaction())
	for partition := range int32(3) {
		a.produceWith(client,
			&kgo.Record{Topic: a.id + "-memberships", Partition: partition, Key: []byte("ghost"), Value: []byte(`{"type":"membership","node":"ghost","community":999,"previous":null,"step":9}`)},
			&kgo.Record{Topic: a.id + "-communities", Partition: partition, Key: []byte{}, Value: []byte(`{"type":"birth","community":999,"from":[],"into":[{"community":999,"size":1}],"hubs":["ghost"],"seq":99,"step":9}`)},
		)
	}
	must(a.t, client.EndTransaction(a.t.Context(), kgo.TryAbort))
}

// toldBySubscribers turns replay's output into the sorted lines that a subscriber prints while it runs, and when it stops.
func toldBySubscribers(t *testing.T, all, final string) (story, listing []string) {
	type community struct {
		graph string
		id    int64
	}
	line := func(graph, format string, args ...any) string {
		if graph != "" {
			return fmt.Sprintf("graph %q: ", graph) + fmt.Sprintf(format, args...)
		}
		return fmt.Sprintf(format, args...)
	}
	name := func(id int64) string {
		if id == 0 {
			return "no community"
		}
		return fmt.Sprint("community ", id)
	}
	list := func(items any) string {
		text, err := json.Marshal(items)
		must(t, err)
		return requoted(t, string(text))
	}
	around, members := map[community]string{}, map[community][]string{}
	for text := range strings.Lines(all) {
		switch r := parseResult(t, []byte(text)); {
		case r.Removed:
			story = append(story, line(r.Graph, "%q is removed", r.Node))
		case r.Type == "membership":
			story = append(story, line(r.Graph, "%q is in %s", r.Node, name(r.Community)))
		default:
			from, into := []int64{}, []int64{}
			for _, c := range r.From {
				from = append(from, c.Community)
			}
			for _, c := range r.Into {
				into = append(into, c.Community)
			}
			story = append(story, line(r.Graph, "%s: %s -> %s", r.Type, list(from), list(into)))
			var event struct{ Hubs []string }
			must(t, json.Unmarshal([]byte(text), &event))
			around[community{r.Graph, r.Community}] = " around " + list(event.Hubs)
		}
	}
	for text := range strings.Lines(final) {
		r := parseResult(t, []byte(text))
		c := community{r.Graph, r.Community}
		members[c] = append(members[c], r.Node)
	}
	for c, nodes := range members {
		slices.Sort(nodes)
		listing = append(listing, line(c.graph, "in %s%s: %s", name(c.id), around[c], list(nodes)))
	}
	slices.Sort(story)
	slices.Sort(listing)
	return story, listing
}

var jsonString = regexp.MustCompile(`"(\\.|[^"\\])*"`)

// requoted spells JSON strings as %q does, since each language escapes in its own way.
func requoted(t *testing.T, text string) string {
	return jsonString.ReplaceAllStringFunc(text, func(quoted string) string { return fmt.Sprintf("%q", parseJSON(t, []byte(quoted))) })
}
