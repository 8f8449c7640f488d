package api

import (
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"
	"strconv"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/history"
)

const (
	// heartbeat keeps proxies from closing a quiet stream.
	heartbeat = 15 * time.Second
	// writePatience is how long a stream waits for a client that does not read.
	writePatience = 30 * time.Second
)

func filterOf(r *request) func(*history.Event) bool {
	id, since, until := r.number("community", 0, 1, math.MaxInt64), r.time("since"), r.time("until")
	types := r.list("type", string(alpa.Birth), string(alpa.Death), string(alpa.Split), string(alpa.Merge), string(alpa.Grow), string(alpa.Shrink))
	return func(e *history.Event) bool {
		return (id == 0 || e.Names(id)) && (len(types) == 0 || slices.Contains(types, string(e.Type))) &&
			(since.IsZero() || !e.Time.Before(since)) && (until.IsZero() || !e.Time.IsZero() && e.Time.Before(until))
	}
}

func now(v alpa.View) (asOf, error) { return asOfView(v), nil }

func (s *server) events(ctx context.Context, r *request) (any, error) {
	wanted, limit, after := filterOf(r), r.limit(usualPage, mostPage), r.number("after", 0, 0, math.MaxInt64)
	newest := r.choice("order", "newest", "oldest") == "newest"
	at, err := ask(ctx, s, r, Quick, now)
	if err != nil {
		return nil, err
	}
	answer := struct {
		asOf
		First  int64            `json:"first"`
		Events []*history.Event `json:"events"`
		Next   string           `json:"next,omitempty"`
	}{asOf: at, First: at.Seq + 1, Events: []*history.Event{}}
	kept, err := s.history.Of(ctx, r.graph, at.Seq)
	if err != nil {
		return nil, err
	}
	if len(kept) > 0 {
		answer.First = kept[0].Seq
	}
	if newest {
		slices.Reverse(kept)
	}
	for _, e := range kept {
		if passed := after > 0 && (e.Seq == after || newest == (e.Seq > after)); passed || !wanted(e) {
			continue
		}
		if len(answer.Events) == limit {
			answer.Next = strconv.FormatInt(answer.Events[limit-1].Seq, 10)
			break
		}
		answer.Events = append(answer.Events, e)
	}
	return answer, nil
}

// stream sends server-sent events. It reads the history at its client's pace, so a slow one costs no memory.
func (s *server) stream(out http.ResponseWriter, in *http.Request, r *request) {
	wanted, last := filterOf(r), r.number("after", -1, 0, math.MaxInt64)
	if id := in.Header.Get("Last-Event-ID"); id != "" {
		last = r.parseNumber("Last-Event-ID", id, 0, math.MaxInt64)
	}
	if s.history.Off() {
		r.fail("this worker keeps no events: raise its --history, or subscribe to the topic")
	}
	ctx, cancel := context.WithTimeout(in.Context(), patience)
	at, err := ask(ctx, s, r, Quick, now)
	if cancel(); err != nil {
		replyTo(nil, err).write(out)
		return
	}
	// An id from the future is of an application that has since started over.
	if last < 0 || last > at.Seq && in.Header.Get("Last-Event-ID") != "" && s.source.Status().Latest {
		last = at.Seq
	}
	out.Header().Set("Content-Type", "text/event-stream")
	out.Header().Set("X-Accel-Buffering", "no")
	control, beat := http.NewResponseController(out), time.Tick(heartbeat)
	text := fmt.Sprintf("retry: 1000\nid: %d\n\n", last)
	for position := uint64(0); in.Method == http.MethodGet; {
		events, next, grown := s.history.Since(position)
		_ = control.SetWriteDeadline(time.Now().Add(writePatience)) // not every writer has one
		_, _ = io.WriteString(out, text)                            // Flush reports a failure
		for _, e := range events {
			if e.Graph == r.graph && e.Seq > last {
				send(out, e, last, wanted(e))
				last = e.Seq
			}
		}
		if position, text = next, ""; control.Flush() != nil {
			return
		}
		select {
		case <-grown:
		case <-beat:
			text = ":\n\n"
		case <-in.Context().Done():
			return
		}
	}
}

func send(out io.Writer, e *history.Event, last int64, wanted bool) {
	if e.Seq > last+1 {
		_, _ = fmt.Fprintf(out, "event: gap\ndata: {\"after\":%d,\"before\":%d}\n\n", last, e.Seq)
	}
	if wanted {
		_, _ = fmt.Fprintf(out, "id: %d\ndata: %s\n\n", e.Seq, e.JSON)
	}
}
