package processor

import (
	"context"
	"path/filepath"
	"sync"
	"sync/atomic"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/history"
	"example.com/alpa/processor/internal/metrics"
	"example.com/alpa/store"
)

// Worker reads graph events from Kafka and publishes what they change.
// Several workers of one application share its shards, and stand by for each other.
type Worker struct {
	config  Config
	board   *board
	history *history.History
	crew    atomic.Pointer[crew] // once it has reached Kafka
}

// NewWorker checks the configuration.
func NewWorker(config Config) (*Worker, error) {
	config, err := config.checked()
	if err != nil {
		return nil, err
	}
	return &Worker{config: config, board: newBoard(metrics.New(config.Version), config.Log), history: history.New(config.History)}, nil
}

// Run works until the context ends, then commits what it has applied, hands its shards over and returns nil.
// After an error, Kafka holds all that a new worker needs. Call it once.
func (w *Worker) Run(ctx context.Context) error {
	defer w.board.setPhase(stateStopping)
	c := &w.config
	connection := c.Cluster.config()
	connection.OnOutage = w.board.setOutage
	client, err := broker.Connect(ctx, connection)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	defer client.Close()
	found, err := prepareTopics(ctx, client, c)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	disk, err := store.Open(filepath.Join(c.StateDir, c.AppID), func(cause error) {
		c.Log.Warn("emptying the state directory, to restore from Kafka", "cause", cause)
	})
	if err != nil {
		return err
	}
	defer func() {
		if err := disk.Close(); err != nil {
			c.Log.Warn("closing the state directory", "cause", err)
		}
	}()
	crew := newCrew(c, w.board, client, disk, found)
	if err := crew.findEnds(ctx); err != nil {
		return unlessStopped(ctx, err)
	}
	w.crew.Store(crew)
	var following sync.WaitGroup
	defer following.Wait()
	historyCtx, stopHistory := context.WithCancel(ctx)
	defer stopHistory()
	following.Go(func() { w.history.Follow(historyCtx, client, found.communities, disk, c.Log) })
	return crew.run(ctx)
}

// unlessStopped drops the error of a worker that was asked to stop before it had anything to commit.
func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() == nil {
		return err
	}
	return nil
}

// Status returns what the worker has committed. It is safe to call at any time.
func (w *Worker) Status() Status { return w.board.snapshot() }
