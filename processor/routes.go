package processor

import (
	"fmt"
	"net/http"
)

// Handler serves /metrics, /healthz and /readyz.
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
	routes.HandleFunc("GET /{$}", func(out http.ResponseWriter, _ *http.Request) {
		s := w.Status()
		writeText(out, http.StatusOK, fmt.Sprintf("alpa is %s: %d nodes, %d edges, %d communities, %d records behind.\nSee /metrics, /healthz and /readyz.",
			s.State, s.Stats.Nodes, s.Stats.Edges, s.Stats.Communities, s.Lag))
	})
	return routes
}

func writeText(out http.ResponseWriter, code int, text string) {
	out.Header().Set("Content-Type", "text/plain; charset=utf-8")
	out.Header().Set("X-Content-Type-Options", "nosniff")
	out.WriteHeader(code)
	_, _ = fmt.Fprintln(out, text) // a client that has gone needs no answer
}
