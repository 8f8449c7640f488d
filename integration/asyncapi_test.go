package integration

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/twmb/franz-go/pkg/kgo"
	"go.yaml.in/yaml/v3"
)

// asyncAPI is docs/asyncapi.yaml with the schemas that it refers to.
type asyncAPI struct {
	t        *testing.T
	compiler *jsonschema.Compiler
	Channels map[string]struct {
		Address  string
		Messages map[string]map[string]string
		Bindings struct {
			Kafka struct {
				Topic map[string]any `yaml:"topicConfiguration"`
			}
		}
	}
}

// docsURL only names the documents to the compiler; nothing is fetched.
const docsURL = "file:///docs/"

// loadAsyncAPI applies the edits to each schema and subschema.
func loadAsyncAPI(t *testing.T, edits ...func(schema map[string]any)) *asyncAPI {
	api := &asyncAPI{t: t, compiler: jsonschema.NewCompiler()}
	api.compiler.DefaultDraft(jsonschema.Draft7)
	api.compiler.AssertFormat()
	text, err := os.ReadFile("../docs/asyncapi.yaml")
	must(t, err)
	var document any
	must(t, yaml.Unmarshal(text, &document))
	must(t, yaml.Unmarshal(text, api))
	documents := map[string]any{"asyncapi.yaml": document}
	for _, name := range schemaFiles(t) {
		text, err := os.ReadFile("../docs/" + name)
		must(t, err)
		documents[name] = parseJSON(t, text)
	}
	for name, document := range documents {
		for _, edit := range edits {
			forEachObject(document, edit)
		}
		must(t, api.compiler.AddResource(docsURL+name, document))
	}
	return api
}

func schemaFiles(t *testing.T) (names []string) {
	paths, err := filepath.Glob("../docs/schemas/*.json")
	must(t, err)
	for _, path := range paths {
		names = append(names, "schemas/"+filepath.Base(path))
	}
	return names
}

func forEachObject(value any, visit func(map[string]any)) {
	children, _ := value.([]any)
	if object, ok := value.(map[string]any); ok {
		children = slices.Collect(maps.Values(object))
		visit(object)
	}
	for _, child := range children {
		forEachObject(child, visit)
	}
}

// closed refuses fields that are not described. The published schemas allow them, so that a release can add some.
func closed(schema map[string]any) {
	if schema["type"] == "object" {
		schema["additionalProperties"] = false
	}
}

func parseJSON(t testing.TB, text []byte) any {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	must(t, err)
	return value
}

func (api *asyncAPI) schema(location string) *jsonschema.Schema {
	api.t.Helper()
	schema, err := api.compiler.Compile(docsURL + location)
	must(api.t, err)
	return schema
}

// messageOf returns the one message of the channel that the record's key, value and headers fit.
func (api *asyncAPI) messageOf(channel string, r *kgo.Record) (string, error) {
	var key, payload any = string(r.Key), nil
	if channel == "memberships" && bytes.HasPrefix(r.Key, []byte(`{"graph":`)) {
		key = parseJSON(api.t, r.Key)
	} else if r.Key == nil {
		key = nil
	}
	if channel == "deadLetters" {
		payload = string(r.Value)
	} else if r.Value != nil {
		payload = parseJSON(api.t, r.Value)
	}
	headers := map[string]any{}
	for _, h := range r.Headers {
		headers[h.Key] = string(h.Value)
	}
	var fitting, faults []string
	for name, message := range api.Channels[channel].Messages {
		before := len(faults)
		for part, value := range map[string]any{"/bindings/kafka/key": key, "/payload": payload, "/headers": headers} {
			if err := api.schema("asyncapi.yaml" + message["$ref"] + part).Validate(value); err != nil {
				faults = append(faults, err.Error())
			}
		}
		if len(faults) == before {
			fitting = append(fitting, name)
		}
	}
	if len(fitting) != 1 {
		return "", fmt.Errorf("%q %q %q fits the messages %v:\n%s", r.Key, r.Value, r.Headers, fitting, strings.Join(faults, "\n"))
	}
	return fitting[0], nil
}

// noteShapes names what a result shows, so that a test can tell that it has seen everything.
func noteShapes(t *testing.T, seen map[string]bool, value []byte) {
	var fields map[string]any
	must(t, json.Unmarshal(value, &fields))
	seen[fmt.Sprint(fields["type"])] = true
	seen["no time"] = seen["no time"] || fields["time"] == nil
	for name, field := range fields {
		if field == nil {
			name = "null " + name
		}
		seen[name] = true
	}
}

func requireShapes(t *testing.T, seen map[string]bool, more ...string) {
	t.Helper()
	for _, shape := range append(more, "birth", "death", "split", "merge", "grow", "shrink", "membership", "null community", "null previous", "graph", "time") {
		if !seen[shape] {
			t.Errorf("the output has no %q to check", shape)
		}
	}
}

func TestTheAsyncAPIDescribesAllThatAWorkerAndAResetPublish(t *testing.T) {
	t.Parallel()
	api, tooLarge := loadAsyncAPI(t, closed), make([]byte, 20_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(tooLarge)
	a := newApp(t).withInput(append(showcase(t), `{"source":"broken"`, hex.EncodeToString(tooLarge))...)
	a.createTopic(a.id+"-dead-letters", 1, "max.message.bytes=10000")
	other := a.sibling()
	for a, flags := range map[*app][]string{a: nil, other: {"--cloudevents"}} {
		a.runToEnd(flags...)
		a.reset(flags...).succeeds()
	}
	seen := map[string]bool{}
	for name, channel := range api.Channels {
		suffix, ours := strings.CutPrefix(channel.Address, "{appId}-")
		if !ours {
			continue
		}
		for _, r := range append(a.read(suffix), other.read(suffix)...) {
			message, err := api.messageOf(name, r)
			must(t, err)
			if seen[message] = true; name != "deadLetters" && r.Value != nil {
				noteShapes(t, seen, r.Value)
			}
			for _, h := range r.Headers {
				seen[h.Key] = true
			}
		}
		topics, err := a.admin.DescribeTopicConfigs(t.Context(), other.id+"-"+suffix)
		must(t, err)
		settings := map[string]string{}
		for _, setting := range topics[0].Configs {
			settings[setting.Key] = setting.MaybeValue()
		}
		for key, value := range channel.Bindings.Kafka.Topic {
			if want := strings.Trim(fmt.Sprint(value), "[]"); settings[key] != want {
				t.Errorf("%s has %s=%s, not %s", suffix, key, settings[key], want)
			}
		}
	}
	requireShapes(t, seen, "tombstone", "lifeCycleEvent", "deadLetter", "alpa.truncated.from.bytes", "ce_time")
}

func TestTheAsyncAPIRefusesRecordsThatBreakIt(t *testing.T) {
	t.Parallel()
	api := loadAsyncAPI(t, closed)
	const (
		membership = `{"type":"membership","node":"ann","community":1,"previous":null,"step":1}`
		common     = "ce_specversion=1.0 ce_id=1-1-0123456789abcdef ce_source=/alpa/a?graph=e%20u ce_subject=ann "
		assigned   = common + "ce_type=alpa.node.assigned content-type=application/json"
		letter     = "__streams.errors.topic=t __streams.errors.partition=0 __streams.errors.offset=7 __streams.errors.exception=alpa.BadRecord"
	)
	for _, c := range []struct{ channel, key, value, headers, want string }{
		{"memberships", "ann", membership, assigned, "membership"},
		{"memberships", "ann", "", common + "ce_type=alpa.node.removed", "tombstone"},
		{"deadLetters", "", "{", letter + " __streams.errors.message=why", "deadLetter"},
		{"memberships", "", membership, "", ""},
		{"memberships", `{"graph":"eu"}`, membership, "", ""},
		{"memberships", "ann", "", assigned, ""},
		{"memberships", "ann", membership, common + "ce_type=alpa.node.assigned", ""},
		{"memberships", "ann", membership, "ce_specversion=1.0", ""},
		{"memberships", "ann", membership, assigned + " ce_new=1", ""},
		{"memberships", "ann", membership, assigned + " ce_source=/alpa/a?graph=a#b", ""},
		{"communities", "", membership, "", ""},
		{"communities", "", "", "", ""},
		{"deadLetters", "", "{", letter, ""},
	} {
		r := &kgo.Record{Key: append([]byte{}, c.key...)}
		if c.value != "" {
			r.Value = []byte(c.value)
		}
		for pair := range strings.FieldsSeq(c.headers) {
			key, value, _ := strings.Cut(pair, "=")
			r.Headers = append(r.Headers, kgo.RecordHeader{Key: key, Value: []byte(value)})
		}
		if got, err := api.messageOf(c.channel, r); got != c.want {
			t.Errorf("%v: got %q, %v", c, got, err)
		}
	}
}
