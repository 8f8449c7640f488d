package login

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

const (
	endpointTimeout = 10 * time.Second
	// endpointRest spares the endpoint, since many connections open at once.
	endpointRest = time.Second
)

// endpoint gets tokens by OAuth's client credentials grant, and shares them among the connections.
type endpoint struct {
	settings *Settings
	name     string // the URL without the parts that may be secret

	mutex          sync.Mutex
	current        *oauth2.Token
	failure        error // of the last request
	asked, renewAt time.Time
}

func (s *Settings) endpoint() (*endpoint, error) {
	address, err := url.Parse(s.TokenURL)
	switch {
	case err != nil || address.Host == "" || address.Scheme != "https" && address.Scheme != "http":
		return nil, errors.New("the token endpoint is no URL: write it like https://login.example.com/oauth2/token")
	case s.ClientID == "":
		return nil, errors.New("the token endpoint needs a client id: give --oauth-client-id")
	case !s.ClientSecret.Given():
		return nil, errors.New("the token endpoint needs a client secret: give --oauth-client-secret-file, or set ALPA_OAUTH_CLIENT_SECRET")
	}
	_, err = s.ClientSecret.Secret()
	return &endpoint{settings: s, name: address.Scheme + "://" + address.Host + address.Path}, err
}

// token goes on with the old token while the endpoint fails, until that has expired.
func (e *endpoint) token(ctx context.Context) (string, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if start := time.Now(); start.After(e.renewAt) && start.Sub(e.asked) > endpointRest {
		fresh, err := e.request(ctx)
		if e.failure, e.asked = err, time.Now(); err == nil {
			e.current = fresh
			if !fresh.Expiry.IsZero() {
				e.renewAt = start.Add(fresh.Expiry.Sub(start) / 2)
			}
		}
	}
	if e.failure != nil && (e.current == nil || time.Now().After(e.current.Expiry)) {
		return "", e.failure
	}
	return e.current.AccessToken, nil
}

// distrust has a token that a broker refused replaced.
func (e *endpoint) distrust() {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.renewAt = time.Time{}
}

func (e *endpoint) request(ctx context.Context) (*oauth2.Token, error) {
	s := e.settings
	secret, errSecret := s.ClientSecret.Secret()
	roots, errRoots := s.endpointRoots()
	if err := cmp.Or(errSecret, errRoots); err != nil {
		return nil, err
	}
	client := &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }, // the secret is for this URL alone
	}
	// Other connections wait for this token too, so it outlives the one that asks.
	ctx, cancel := context.WithTimeout(context.WithValue(context.WithoutCancel(ctx), oauth2.HTTPClient, client), endpointTimeout)
	defer cancel()
	grant := clientcredentials.Config{ClientID: s.ClientID, ClientSecret: secret, TokenURL: s.TokenURL, Scopes: strings.Fields(s.Scope)}
	token, err := grant.Token(ctx)
	if err != nil {
		return nil, e.explain(err)
	}
	return token, nil
}

func (e *endpoint) explain(err error) error {
	if answer, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		remedy := "check its URL, and that it is up"
		if status := answer.Response.StatusCode; status == http.StatusBadRequest || status == http.StatusUnauthorized || status == http.StatusForbidden {
			remedy = "check the client id, the client secret and the scope"
		}
		return fmt.Errorf("the token endpoint %s answers with status %d%s: %s", e.name, answer.Response.StatusCode, reason(answer.ErrorCode), remedy)
	}
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("the certificate of the token endpoint %s is not trusted (%w): add its issuer to --tls-ca or to the system's", e.name, untrusted.Err)
	}
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("the token endpoint %s does not answer (%w): check its URL, and that it is up", e.name, failure.Err)
	}
	return fmt.Errorf("the answer of the token endpoint %s holds no token: check its URL", e.name)
}

// endpointRoots are the system's issuers and the given ones, since an endpoint may be public or share the brokers' issuer.
func (s *Settings) endpointRoots() (*x509.CertPool, error) {
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	issuers := s.endpointCA.Or(s.CA)
	if !issuers.Given() {
		return roots, nil
	}
	data, errData := issuers.bytes()
	password, errSecret := s.CAPassword.Secret()
	if err := cmp.Or(errData, errSecret); err != nil {
		return nil, err
	}
	return roots, addIssuers(roots, issuers, string(data), password)
}
