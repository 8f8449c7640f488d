package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/alpa/cmd/alpa/internal/login"
)

// usualHistory is the default of --history.
const usualHistory = 100_000

type serverFlags struct {
	HTTPTokenFile string   `name:"http-token-file" placeholder:"FILE" help:"Holds a token that all routes but /healthz and /readyz then require; or set ALPA_HTTP_TOKEN."`
	HTTPCert      string   `name:"http-cert" placeholder:"FILE" help:"Serve HTTPS with this PEM certificate."`
	HTTPKey       string   `name:"http-key" placeholder:"FILE" help:"Its key, unless that is in the same file."`
	HTTPHost      []string `name:"http-host" placeholder:"NAME" help:"Host names to accept besides localhost while listening on loopback, such as a proxy's."`
}

// server serves a worker's routes.
type server struct {
	*http.Server
	url string
}

func (f serverFlags) serve(ctx context.Context, address string, routes http.Handler, warn func(string)) (*server, error) {
	token := secret("http-token", f.HTTPTokenFile)
	if _, err := token.Secret(); err != nil {
		return nil, err
	}
	s := &server{url: "http://", Server: &http.Server{
		ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: log.New(writerFunc(func(line []byte) (int, error) {
			if !bytes.Contains(line, []byte("TLS handshake error")) { // which is the client's to report
				warn(string(bytes.TrimSpace(line)))
			}
			return len(line), nil
		}), "", 0),
	}}
	if f.HTTPCert != "" || f.HTTPKey != "" {
		first, err := f.certificate()
		if err != nil {
			return nil, err
		}
		s.url, s.TLSConfig = "https://", &tls.Config{GetCertificate: f.renewing(first, warn), MinVersion: tls.VersionTLS12}
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf(`%w: give --http another address, or "" for none`, err)
	}
	s.url, s.Handler = s.url+listener.Addr().String(), requireToken(token, routes)
	if isLoopback(listener.Addr().String()) {
		s.Handler = requireHost(f.HTTPHost, s.Handler)
	} else if !token.Given() {
		warn(fmt.Sprintf("anyone who reaches %s can read the graphs: set --http-token-file", listener.Addr()))
	}
	go func() {
		serve := s.Serve
		if s.TLSConfig != nil {
			serve = func(l net.Listener) error { return s.ServeTLS(l, "", "") }
		}
		if err := serve(listener); !errors.Is(err, http.ErrServerClosed) {
			warn(fmt.Sprint("the HTTP server has stopped: ", err))
		}
	}()
	return s, nil
}

// renewing reads the certificate for each connection. It keeps the last good one while
// the files are half replaced, or a health probe would take the worker for dead.
func (f serverFlags) renewing(good *tls.Certificate, warn func(string)) func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	var mutex sync.Mutex
	var failing bool
	return func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		next, err := f.certificate()
		mutex.Lock()
		defer mutex.Unlock()
		if err == nil {
			good = next
		} else if !failing {
			warn(fmt.Sprint("going on with the last certificate, since ", err))
		}
		failing = err != nil
		return good, nil
	}
}

func (f serverFlags) certificate() (*tls.Certificate, error) {
	if f.HTTPCert == "" {
		return nil, errors.New("--http-key needs its certificate: add --http-cert")
	}
	cert := login.File("--http-cert", f.HTTPCert)
	certPEM, err := cert.Secret()
	if err != nil {
		return nil, err
	}
	keyPEM, err := login.File("--http-key", f.HTTPKey).Or(cert).Secret()
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair([]byte(certPEM), []byte(keyPEM))
	if err != nil {
		return nil, fmt.Errorf("--http-cert and --http-key cannot be used (%w): give a PEM certificate and its unencrypted key", err)
	}
	return &pair, nil
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.ToLower(strings.Trim(address, "[]."))
}

func isLoopback(address string) bool {
	host := hostOf(address)
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || host == "localhost" || strings.HasSuffix(host, ".localhost")
}

// requireHost keeps a web site whose name resolves to loopback from reading the graphs through a visitor's browser.
func requireHost(names []string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(out http.ResponseWriter, in *http.Request) {
		if in.Host == "" || isLoopback(in.Host) || slices.ContainsFunc(names, func(name string) bool { return hostOf(name) == hostOf(in.Host) }) {
			next.ServeHTTP(out, in)
			return
		}
		refuse(out, http.StatusForbidden, "this host name is not the worker's: use localhost, or allow the name with --http-host")
	})
}

// requireToken takes the token as Basic's password too, which a browser asks for by itself.
func requireToken(token login.Source, next http.Handler) http.Handler {
	if !token.Given() {
		return next
	}
	return http.HandlerFunc(func(out http.ResponseWriter, in *http.Request) {
		if in.URL.Path == "/healthz" || in.URL.Path == "/readyz" {
			next.ServeHTTP(out, in)
			return
		}
		wanted, err := token.Secret()
		if err != nil {
			refuse(out, http.StatusServiceUnavailable, "the worker cannot read its token: mend the file of --http-token-file")
			return
		}
		_, given, _ := in.BasicAuth()
		if scheme, rest, _ := strings.Cut(in.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
			given = strings.TrimSpace(rest)
		}
		if a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(wanted)); subtle.ConstantTimeCompare(a[:], b[:]) == 1 {
			next.ServeHTTP(out, in)
			return
		}
		out.Header()["Www-Authenticate"] = []string{`Basic realm="alpa: any user name, and the token as password", charset="UTF-8"`, `Bearer realm="alpa"`}
		refuse(out, http.StatusUnauthorized, "the token is missing or wrong: send it as Authorization: Bearer, or as the password of any user")
	})
}

func refuse(out http.ResponseWriter, code int, why string) {
	out.Header().Set("Content-Type", "application/json")
	out.WriteHeader(code)
	_, _ = fmt.Fprintf(out, "{\"error\":%q}\n", why) // a client that has gone needs no answer
}
