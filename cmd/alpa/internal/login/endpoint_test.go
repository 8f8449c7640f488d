package login

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func endpointAt(t *testing.T, handler http.HandlerFunc) *endpoint {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	e, err := (&Settings{TokenURL: server.URL + "/token?key=hunter2", ClientID: "alpa", ClientSecret: Text("secret", "hunter2")}).endpoint()
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// age moves the endpoint's past back, as if the time had gone by.
func (e *endpoint) age(by time.Duration) {
	e.asked, e.renewAt, e.current.Expiry = e.asked.Add(-by), e.renewAt.Add(-by), e.current.Expiry.Add(-by)
}

func TestATokenIsSharedRenewedHalfwayAndKeptWhileTheEndpointIsDown(t *testing.T) {
	var granted atomic.Int32
	e := endpointAt(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if granted.Add(1) > 2 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		fmt.Fprintf(w, `{"access_token":"token %d","expires_in":3600}`, granted.Load())
	})
	for i, step := range []struct {
		want string
		then time.Duration
	}{{"token 1", 20 * time.Minute}, {"token 1", 20 * time.Minute}, {"token 2", 40 * time.Minute}, {"token 2", 40 * time.Minute}, {"status 503", 0}} {
		if token, err := e.token(t.Context()); !strings.Contains(fmt.Sprint(token, err), step.want) {
			t.Fatalf("step %d: got %q, %v; want %q", i, token, err, step.want)
		}
		e.age(step.then)
	}
}

func TestAnEndpointsFailureShowsNoSecret(t *testing.T) {
	for want, handler := range map[string]http.HandlerFunc{
		"status 400:":     func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "error=hunter2", http.StatusBadRequest) },
		"holds no token":  func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>hunter2") },
		"does not answer": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"status 307": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/other", http.StatusTemporaryRedirect)
		},
	} {
		if _, err := endpointAt(t, handler).token(t.Context()); !strings.Contains(fmt.Sprint(err), want) || strings.Contains(fmt.Sprint(err), "hunter2") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
