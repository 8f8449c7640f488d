package broker

import (
	"context"
	"crypto/tls"
	"net"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// link is a connection to a broker that is ready for requests.
type link struct {
	net.Conn
	versions *kmsg.ApiVersionsResponse
	renewAt  time.Time // zero if its login never expires
}

// open connects and logs in. Each step has its own timeout, so that a frozen broker is given up
// quickly although a token may take long.
func (c Config) open(ctx context.Context, address string) (*link, error) {
	l := new(link)
	var err error
	if l.Conn, err = dialTCP(ctx, address); err != nil {
		return nil, err
	}
	socket := l.Conn
	defer context.AfterFunc(ctx, func() { socket.Close() })()
	if err = c.greet(l, address); err == nil && c.SASL != nil {
		err = c.logIn(ctx, l, address)
	}
	if err == nil {
		err = l.SetDeadline(time.Time{})
	}
	if err != nil {
		socket.Close()
		return nil, err
	}
	return l, nil
}

func dialTCP(ctx context.Context, address string) (net.Conn, error) {
	return (&net.Dialer{Timeout: connectPatience}).DialContext(ctx, "tcp", address)
}

// greet starts TLS and asks for the versions. With TLS 1.3, only that answer shows that the broker took our certificate.
func (c Config) greet(l *link, address string) (err error) {
	attempt := &handshake{address: address}
	if c.TLS != nil {
		config, err := c.TLS()
		if err != nil {
			return refusal{err}
		}
		secured := tls.Client(l.Conn, attempt.observe(config))
		if err = l.SetDeadline(time.Now().Add(connectPatience)); err == nil {
			err = secured.Handshake()
		}
		if err != nil {
			return attempt.explain(err)
		}
		l.Conn = secured
	}
	if l.versions, err = askVersions(l); err != nil {
		return attempt.explain(err)
	}
	return nil
}

func askVersions(conn net.Conn) (*kmsg.ApiVersionsResponse, error) {
	return callOn[*kmsg.ApiVersionsResponse](conn, kmsg.NewPtrApiVersionsRequest(), 0, connectPatience)
}

// session is what the transport takes for one connection. Between two requests it replaces a link whose login
// is about to expire. Logging in again on the same link would keep an old certificate, and forbids a new user.
//
// The transport uses a connection from one goroutine, for one request at a time.
type session struct {
	*link
	config   Config
	address  string
	deadline time.Time
	writing  bool // a request may take several writes
}

func (c Config) dial(ctx context.Context, _, address string) (net.Conn, error) {
	l, err := c.open(ctx, address)
	if err != nil {
		return nil, err
	}
	return &session{link: l, config: c, address: address}, nil
}

func (s *session) Write(p []byte) (int, error) {
	if !s.writing && !s.renewAt.IsZero() && time.Now().After(s.renewAt) {
		if err := s.renew(); err != nil {
			return 0, err
		}
	}
	s.writing = true
	return s.link.Write(p)
}

func (s *session) Read(p []byte) (int, error) {
	s.writing = false
	return s.link.Read(p)
}

func (s *session) SetDeadline(t time.Time) error {
	s.deadline = t
	return s.link.SetDeadline(t)
}

func (s *session) renew() error {
	ctx, cancel := context.WithTimeout(context.Background(), requestTimeout)
	defer cancel()
	fresh, err := s.config.open(ctx, s.address)
	if err != nil {
		return err
	}
	s.Close()
	s.link = fresh
	return fresh.SetDeadline(s.deadline)
}
