package integration

import (
	"crypto/tls"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
)

// tokenHeader begins every token: an unsigned JWT, which is what Kafka validates by default.
var tokenHeader = base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`))

func newToken(lifetime time.Duration) string {
	claims := fmt.Sprintf(`{"sub":%q,"exp":%.3f}`, user, float64(time.Now().Add(lifetime).UnixMilli())/1000)
	return tokenHeader + "." + base64.RawURLEncoding.EncodeToString([]byte(claims)) + "."
}

func isLiveToken(token string) bool {
	var claims struct{ Exp float64 }
	payload, _ := base64.RawURLEncoding.DecodeString(strings.Split(token+".", ".")[1])
	return json.Unmarshal(payload, &claims) == nil && claims.Exp*1000 > float64(time.Now().UnixMilli())
}

// tokenEndpoint grants tokens to the test's user, over TLS with the brokers' certificate.
type tokenEndpoint struct{ url string }

func newTokenEndpoint(t *testing.T, lifetime time.Duration) *tokenEndpoint {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id, secret, _ := r.BasicAuth()
		secret, _ = url.QueryUnescape(secret)
		w.Header().Set("Content-Type", "application/json")
		if id != user || secret != password || r.FormValue("grant_type") != "client_credentials" || r.FormValue("scope") != "kafka" {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprintf(w, `{"error":"invalid_client","error_description":%q}`, secret+r.FormValue("client_secret")) // as a careless one does
		} else {
			fmt.Fprintf(w, `{"access_token":%q,"token_type":"Bearer","expires_in":%d}`, newToken(lifetime), int(lifetime.Seconds()))
		}
	}))
	server.TLS, server.Config.ErrorLog = &tls.Config{Certificates: brokerIdentity.pair()}, log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	return &tokenEndpoint{server.URL + "/token"}
}

func (e *tokenEndpoint) flags(t *testing.T, secret string) []string {
	return []string{"--oauth-token-url", e.url, "--oauth-client-id", user, "--oauth-client-secret-file", writeFile(t, "secret", secret), "--oauth-scope", "kafka"}
}
