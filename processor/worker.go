package processor

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/metrics"
)

// stopGrace is how long a stopping worker waits for Kafka. Kubernetes allows 30 s.
const stopGrace = 20 * time.Second

// Worker reads graph events from Kafka and publishes what they change.
type Worker struct {
	config Config
	board  *board
}

// NewWorker checks the configuration.
func NewWorker(config Config) (*Worker, error) {
	config, err := config.checked()
	if err != nil {
		return nil, err
	}
	return &Worker{config, newBoard(metrics.New(config.Version), config.Log)}, nil
}

// Run works until the context ends, then commits what it has applied and returns nil.
// After an error, Kafka holds all that a new worker needs. Call it once.
func (w *Worker) Run(ctx context.Context) error {
	defer w.board.setState(stateStopping)
	connection := w.config.Cluster.config()
	connection.OnOutage = w.board.setOutage
	client, err := broker.Connect(ctx, connection)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	defer client.Close()
	var resumeAt *uint64
	for {
		s := &shard{config: &w.config, board: w.board, log: w.config.Log, client: client, resumeAt: resumeAt}
		switch err := w.runShard(ctx, s); {
		case errors.Is(err, broker.ErrInterrupted):
			w.board.setOutage(nil) // the requests that were still waiting were cancelled, and so never end it
			w.config.Log.Warn("Kafka aborted a transaction; going back to the last commit", "cause", err)
			resumeAt = &s.lastCommitted
		case errors.Is(err, broker.ErrFenced):
			return fmt.Errorf("%w: another worker has taken over application %q; nothing is lost, but run one worker at a time", err, w.config.AppID)
		default:
			return err
		}
	}
}

// unlessStopped drops the error of a worker that was asked to stop before it had anything to commit.
func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() == nil {
		return err
	}
	return nil
}

func (w *Worker) runShard(ctx context.Context, s *shard) error {
	defer s.close()
	if err := s.open(ctx); err != nil {
		return unlessStopped(ctx, err)
	}

	// Commits outlive ctx, so that the last one is made.
	commitCtx, abandon := context.WithCancelCause(context.WithoutCancel(ctx))
	defer abandon(nil)
	defer context.AfterFunc(ctx, func() {
		w.board.setState(stateStopping)
		select {
		case <-commitCtx.Done():
		case <-time.After(stopGrace):
			abandon(fmt.Errorf("no answer within %v of the request to stop; the next start does the uncommitted work again", stopGrace))
		}
	})()
	return s.run(commitCtx, ctx.Done())
}

// Status returns what the worker has committed. It is safe to call at any time.
func (w *Worker) Status() Status { return w.board.snapshot() }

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
