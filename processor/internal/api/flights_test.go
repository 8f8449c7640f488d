package api

import (
	"context"
	"net/http"
	"runtime"
	"testing"
)

func TestAQuestionIsSharedAndEndsWithItsLastClient(t *testing.T) {
	all := &flights{byKey: map[string]*flight{}}
	asked, left := make(chan context.Context, 2), make(chan reply)
	join := func(waiting int) (leave func()) {
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			left <- all.share(ctx, "key", func(ctx context.Context) reply { asked <- ctx; <-ctx.Done(); return reply{} })
		}()
		for joined := false; !joined; runtime.Gosched() {
			all.mutex.Lock()
			joined = all.byKey["key"] != nil && all.byKey["key"].waiting == waiting
			all.mutex.Unlock()
		}
		return func() { cancel(); <-left }
	}
	first, second := join(1), join(2)
	question := <-asked
	if first(); question.Err() != nil {
		t.Error("it ended while a client was waiting")
	}
	if second(); question.Err() == nil || len(asked) > 0 {
		t.Error("it goes on for nobody, or was asked twice")
	}
	if r := all.share(t.Context(), "key", func(context.Context) reply { panic("bug") }); r.code != http.StatusInternalServerError {
		t.Errorf("%+v", r)
	}
}
