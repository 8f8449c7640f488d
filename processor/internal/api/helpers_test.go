package api

import (
	"context"
	"encoding/json"
	"iter"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/history"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bench is an engine behind the API, and what it has published.
type bench struct {
	t       testing.TB
	handler http.Handler
	history *history.History
	failure error

	mutex   sync.Mutex
	engine  *alpa.Engine
	records []string
	visited map[string]bool // routes that have answered with 200
}

func newBench(t testing.TB, options alpa.Options, kept int) *bench {
	engine, err := alpa.New(options)
	must(t, err)
	b := &bench{t: t, engine: engine, history: history.New(kept), visited: map[string]bool{}}
	b.handler = New(b, b.history)
	return b
}

func (b *bench) Ask(_ context.Context, _ Cost, look func(*alpa.Engine) any) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		if b.failure != nil {
			yield(nil, b.failure)
		} else if answer := look(b.engine); answer != nil {
			yield(answer, nil)
		}
	}
}

func (b *bench) Status() Status {
	return Status{Method: alpa.Map, State: "running", Role: "owner", Latest: true}
}

func (b *bench) apply(events ...alpa.Event) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	steps, err := b.engine.Apply(events...)
	must(b.t, err)
	b.history.AddSteps(steps)
	for _, step := range steps {
		for _, c := range step.Changes {
			b.records = append(b.records, string(codec.AppendChange(nil, &step, &c)))
		}
	}
}

func clique(op alpa.Op, graph string, names ...string) (events []alpa.Event) {
	for i, u := range names {
		for _, v := range names[:i] {
			events = append(events, alpa.Event{Op: op, Graph: graph, Source: u, Target: v, Weight: 1})
		}
	}
	return events
}

var document = sync.OnceValues(func() (*openapi3.T, error) {
	doc, err := openapi3.NewLoader().LoadFromData(description)
	if err == nil {
		err = doc.Validate(context.Background())
	}
	return doc, err
})

// answer has the fields of all routes.
type answer struct {
	Error, Problem, Next, Node, Graph                              string
	Step, Seq, First, Since, Community, Source, Target             int64
	Parent, Heir, Born, Ended                                      int64
	Size, Total, Degree                                            int
	Weight, Share, Density, Conductance, Modularity, Outside       float64
	Estimated                                                      bool
	Hubs                                                           []string
	Sizes, Others                                                  []int
	Members, Ties, Neighbors, Lineage, Links, Columns, Bands, Into []answer
	Nodes, Edges, Communities, Graphs, Events                      countOrList
}

type countOrList struct {
	count int
	list  []answer
}

func (c *countOrList) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		return json.Unmarshal(data, &c.list)
	}
	return json.Unmarshal(data, &c.count)
}

func (b *bench) serve(target string) *httptest.ResponseRecorder {
	out := httptest.NewRecorder()
	b.handler.ServeHTTP(out, httptest.NewRequestWithContext(context.Background(), http.MethodGet, Prefix+target, nil))
	return out
}

// get also holds the request and the answer against the OpenAPI document.
func (b *bench) get(target string, code int) (a answer) {
	b.t.Helper()
	out := b.serve(target)
	if out.Code != code {
		b.t.Fatalf("%s: %d %s", target, out.Code, out.Body)
	}
	doc, err := document()
	must(b.t, err)
	path, query, _ := strings.Cut(target, "?")
	parts := strings.Split(path, "/")
	if len(parts) > 1 {
		parts[1] = map[string]string{"nodes": "{node}", "communities": "{id}"}[parts[0]]
	}
	route := "/" + strings.Join(parts, "/")
	operation := doc.Paths.Value(route).Get
	response := operation.Responses.Default()
	if code == http.StatusOK {
		response, b.visited[route] = operation.Responses.Status(code), true
		values, _ := url.ParseQuery(query)
		for name := range values {
			if operation.Parameters.GetByInAndName("query", name) == nil {
				b.t.Errorf("%s takes %s, which is not described", route, name)
			}
		}
	}
	var value any
	must(b.t, json.Unmarshal(out.Body.Bytes(), &value))
	schema := response.Value.Content["application/json"].Schema.Value
	must(b.t, schema.VisitJSON(value))
	if name := undescribed(value, schema); name != "" {
		b.t.Errorf("%s answers with %s, which is not described", route, name)
	}
	must(b.t, json.Unmarshal(out.Body.Bytes(), &a))
	return a
}

func propertiesOf(schema *openapi3.Schema) openapi3.Schemas {
	all := openapi3.Schemas{}
	maps.Copy(all, schema.Properties)
	for _, part := range schema.AllOf {
		maps.Copy(all, propertiesOf(part.Value))
	}
	return all
}

func undescribed(value any, schema *openapi3.Schema) string {
	switch v := value.(type) {
	case []any:
		for _, item := range v {
			if name := undescribed(item, schema.Items.Value); name != "" {
				return name
			}
		}
	case map[string]any:
		properties := propertiesOf(schema)
		for key, field := range v {
			if properties[key] == nil {
				return key
			} else if name := undescribed(field, properties[key].Value); name != "" {
				return name
			}
		}
	}
	return ""
}

// all follows next to the last page.
func (b *bench) all(target string, list func(answer) []answer) (entries []answer) {
	b.t.Helper()
	for page := b.get(target, http.StatusOK); ; page = b.get(target+"&after="+url.QueryEscape(page.Next), http.StatusOK) {
		if entries = append(entries, list(page)...); page.Next == "" {
			return entries
		}
	}
}
