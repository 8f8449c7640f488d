package processor

import (
	"fmt"
	"net/http"
	"strings"

	"example.com/alpa/processor/internal/api"
	"example.com/alpa/processor/internal/page"
)

// Handler serves the page, the API, /metrics, /healthz and /readyz. It checks no token.
func (w *Worker) Handler() http.Handler {
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", w.board.metrics.Handler)
	routes.HandleFunc("GET /healthz", func(out http.ResponseWriter, _ *http.Request) { writeText(out, http.StatusOK, "ok") })
	routes.HandleFunc("GET /readyz", func(out http.ResponseWriter, _ *http.Request) {
		if problem := w.board.unready(); problem != "" {
			writeText(out, http.StatusServiceUnavailable, problem)
		} else {
			writeText(out, http.StatusOK, "ready")
		}
	})
	routes.Handle("GET /", page.Handler())
	questions := api.New(source{w}, w.history)
	return http.HandlerFunc(func(out http.ResponseWriter, in *http.Request) {
		// The mux would take the dots and slashes in a node's name for a path to clean.
		if strings.HasPrefix(in.URL.Path, api.Prefix) {
			questions.ServeHTTP(out, in)
		} else {
			routes.ServeHTTP(out, in)
		}
	})
}

func writeText(out http.ResponseWriter, code int, text string) {
	out.Header().Set("Content-Type", "text/plain; charset=utf-8")
	out.Header().Set("X-Content-Type-Options", "nosniff")
	out.WriteHeader(code)
	_, _ = fmt.Fprintln(out, text) // a client that has gone needs no answer
}
