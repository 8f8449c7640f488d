package api

import (
	"context"
	"net/http"
	"sync"
)

// flights lets clients that ask the same at the same time share one look at the engine.
type flights struct {
	mutex sync.Mutex
	byKey map[string]*flight
}

type flight struct {
	done    chan struct{}
	reply   reply
	waiting int
	cancel  context.CancelFunc
}

// share gives up the answer once all its clients have gone, as those of a search box do at each key.
func (all *flights) share(ctx context.Context, key string, answer func(context.Context) reply) reply {
	all.mutex.Lock()
	f := all.byKey[key]
	if f == nil {
		f = all.begin(context.WithoutCancel(ctx), key, answer)
	}
	f.waiting++
	all.mutex.Unlock()
	select {
	case <-f.done:
		return f.reply
	case <-ctx.Done():
	}
	all.mutex.Lock()
	defer all.mutex.Unlock()
	if f.waiting--; f.waiting == 0 {
		all.end(key, f)
	}
	return refuse(http.StatusServiceUnavailable, "the request was cancelled")
}

func (all *flights) begin(ctx context.Context, key string, answer func(context.Context) reply) *flight {
	ctx, cancel := context.WithTimeout(ctx, patience)
	f := &flight{done: make(chan struct{}), cancel: cancel}
	all.byKey[key] = f
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				f.reply = refuse(http.StatusInternalServerError, "the question has failed, which is a bug: %v", cause)
			}
			all.mutex.Lock()
			defer all.mutex.Unlock()
			all.end(key, f)
			close(f.done)
		}()
		f.reply = answer(ctx)
	}()
	return f
}

func (all *flights) end(key string, f *flight) {
	if f.cancel(); all.byKey[key] == f {
		delete(all.byKey, key)
	}
}
