// Package api answers questions about graphs over HTTP. openapi.yaml describes the routes.
package api

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strings"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/history"
)

// Prefix begins the path of every route.
const Prefix = "/api/v1/"

// patience is how long a question waits for its turn and for a commit.
const patience = 10 * time.Second

//go:embed openapi.yaml
var description []byte

// Cost says how long a look holds up an engine, so that quick ones need not queue behind the others.
type Cost int

// The costs.
const (
	Quick  Cost = iota // about one node
	Totals             // a number for each community
	Scan               // grows with the graph
	Costs              // counts them
)

// Source is a worker, or a replay that has ended.
type Source interface {
	// Ask has each engine looked at between two records, and yields each answer that is not nil once
	// the state that it saw is committed. An answer must share no memory with the engine, but for names.
	Ask(ctx context.Context, cost Cost, look func(*alpa.Engine) any) iter.Seq2[any, error]
	Status() Status
}

// Status is the part of /stats that is about the process.
type Status struct {
	App     string      `json:"app,omitempty"`
	Version string      `json:"version,omitempty"`
	Method  alpa.Method `json:"method"`
	State   string      `json:"state"`
	Role    string      `json:"role"`
	Problem string      `json:"problem,omitempty"`
	Lag     int64       `json:"lag"`
	Records int64       `json:"records"`
	Events  int64       `json:"events"`
	Graphs  int         `json:"graphs"`
	Partial bool        `json:"partial,omitempty"` // other workers have further graphs
	Latest  bool        `json:"-"`                 // no other worker can be ahead of it
}

type server struct {
	source  Source
	history *history.History
	flights flights
}

// New serves the paths under Prefix.
func New(source Source, events *history.History) http.Handler {
	return &server{source: source, history: events, flights: flights{byKey: map[string]*flight{}}}
}

func (s *server) ServeHTTP(out http.ResponseWriter, in *http.Request) {
	out.Header().Set("Cache-Control", "no-store")
	out.Header().Set("X-Content-Type-Options", "nosniff")
	// The path is not cleaned, since a node may be called "..".
	path := strings.TrimPrefix(in.URL.Path, Prefix)
	query, err := url.ParseQuery(in.URL.RawQuery)
	switch {
	case in.Method != http.MethodGet && in.Method != http.MethodHead:
		out.Header().Set("Allow", "GET, HEAD")
		refuse(http.StatusMethodNotAllowed, "the API only reads: use GET, and send changes to the input topic").write(out)
	case err != nil:
		refuse(http.StatusBadRequest, "the query cannot be read (%v): percent-encode its values", err).write(out)
	case path == "openapi.yaml":
		reply{http.StatusOK, "application/yaml", description}.write(out)
	case path == "events" && strings.Contains(in.Header.Get("Accept"), "text/event-stream"):
		s.stream(out, in, newRequest(query))
	default:
		s.flights.share(in.Context(), in.URL.RequestURI(), func(ctx context.Context) reply {
			return replyTo(s.route(ctx, path, newRequest(query)))
		}).write(out)
	}
}

func (s *server) route(ctx context.Context, path string, r *request) (any, error) {
	if name, ok := strings.CutPrefix(path, "nodes/"); ok && name != "" {
		return s.node(ctx, r, name)
	}
	parts := strings.Split(strings.TrimSuffix(path, "/"), "/")
	var id int64
	if len(parts) > 1 && parts[0] == "communities" {
		id, parts[1] = r.parseID(parts[1]), "{id}"
	}
	switch strings.Join(parts, "/") {
	case "stats":
		return s.stats(ctx, r)
	case "graphs":
		return s.graphs(ctx, r)
	case "nodes":
		return s.nodes(ctx, r)
	case "node":
		return s.node(ctx, r, r.required("id"))
	case "communities":
		return s.communities(ctx, r)
	case "communities/{id}":
		return s.community(ctx, r, id)
	case "communities/{id}/members":
		return s.members(ctx, r, id)
	case "communities/{id}/graph":
		return s.inside(ctx, r, id)
	case "map":
		return s.overview(ctx, r)
	case "events":
		return s.events(ctx, r)
	case "timeline":
		return s.timeline(ctx, r)
	}
	return nil, notFound("there is no route %.100q: %sopenapi.yaml lists them", Prefix+path, Prefix)
}

// asOf says which state an answer is about.
type asOf struct {
	Graph string    `json:"graph,omitempty"`
	Step  int64     `json:"step"`
	Seq   int64     `json:"seq"`
	Time  time.Time `json:"time,omitzero"`
	Open  bool      `json:"open,omitempty"`
}

func asOfView(v alpa.View) asOf {
	s := v.Summary()
	return asOf{s.Graph, s.Step, s.Seq, s.Time, s.Open}
}

// ask looks at the request's graph, if all its parameters were good.
func ask[T any](ctx context.Context, s *server, r *request, cost Cost, look func(alpa.View) (T, error)) (answer T, err error) {
	type outcome struct {
		answer T
		err    error
		hollow bool
	}
	if err := r.check(); err != nil {
		return answer, err
	}
	var hollow *outcome
	for found, failure := range s.source.Ask(ctx, cost, func(e *alpa.Engine) any {
		v, named := e.View(r.graph)
		if !named {
			return nil
		}
		answer, err := look(v)
		return &outcome{answer, err, isHollow(v)}
	}) {
		switch o, _ := found.(*outcome); {
		case failure != nil:
			err = failure
		case o.hollow:
			hollow = o
		default:
			return o.answer, o.err
		}
	}
	switch {
	case err != nil:
		return answer, err
	case s.source.Status().Partial:
		return answer, notFound("this worker has no graph %.100q: see %sgraphs, or ask the application's other workers", r.graph, Prefix)
	case hollow != nil:
		return hollow.answer, hollow.err
	case r.graph != "":
		return answer, notFound("there is no graph %.100q: see %sgraphs", r.graph, Prefix)
	}
	empty, _ := new(alpa.Engine).View("")
	return look(empty)
}

// isHollow is true of a graph that may have had only ticks. Those go to every shard, so another may have the real one.
func isHollow(v alpa.View) bool {
	s := v.Summary()
	return s.Nodes == 0 && s.Seq == 0
}

// problem is an error with its status. Any other is the source's, and passes with time.
type problem struct {
	code    int
	Text    string           `json:"error"`
	Lineage []*history.Event `json:"lineage,omitempty"`
}

func (p *problem) Error() string { return p.Text }

func notFound(format string, args ...any) *problem {
	return &problem{code: http.StatusNotFound, Text: fmt.Sprintf(format, args...)}
}

type reply struct {
	code int
	kind string
	body []byte
}

func refuse(code int, format string, args ...any) reply {
	return replyTo(nil, &problem{code: code, Text: fmt.Sprintf(format, args...)})
}

func replyTo(answer any, err error) reply {
	code := http.StatusOK
	if p, ok := errors.AsType[*problem](err); ok {
		code, answer = p.code, p
	} else if err != nil {
		code, answer = http.StatusServiceUnavailable, problem{Text: err.Error()}
	}
	body, err := json.Marshal(answer)
	if err != nil {
		return refuse(http.StatusInternalServerError, "the answer cannot be written, which is a bug: %v", err)
	}
	return reply{code, "application/json", append(body, '\n')}
}

func (r reply) write(out http.ResponseWriter) {
	if out.Header().Set("Content-Type", r.kind); r.code == http.StatusServiceUnavailable {
		out.Header().Set("Retry-After", "1")
	}
	out.WriteHeader(r.code)
	_, _ = out.Write(r.body) // a client that has gone needs no answer
}
