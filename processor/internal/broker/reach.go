package broker

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// refusal is a failure to connect that waiting does not mend. Its text names the cause and the remedy.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func refusef(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

func isRefusal(err error) bool { return errors.As(err, new(refusal)) }

// reachAny returns the versions of the first broker that lets us in, or else the most telling failure.
func (c Config) reachAny(ctx context.Context) (*kmsg.ApiVersionsResponse, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type outcome struct {
		versions *kmsg.ApiVersionsResponse
		err      error
	}
	outcomes := make(chan outcome, len(c.Brokers))
	for _, address := range c.Brokers {
		go func() {
			versions, err := c.reach(ctx, address)
			outcomes <- outcome{versions, err}
		}()
	}
	failure := errors.New("none is named")
	for range c.Brokers {
		o := <-outcomes
		if o.err == nil {
			return o.versions, nil
		}
		if !isRefusal(failure) {
			failure = o.err
		}
	}
	return nil, failure
}

// reach tries one address. A listener that expects another protocol only hangs up, as one does that is
// shutting down, so the other protocol is tried before it is blamed.
func (c Config) reach(ctx context.Context, address string) (*kmsg.ApiVersionsResponse, error) {
	l, err := c.open(ctx, address)
	switch silent := errors.As(err, new(ungreeted)); {
	case silent && c.TLS == nil && speaksTLS(ctx, address):
		return nil, refusef("the listener at %s takes TLS, not plain text: add --tls, or --tls-ca if its issuer is private", address)
	case silent && c.TLS != nil && speaksPlainText(ctx, address):
		return nil, refusef("the listener at %s takes plain text, not TLS: leave out the TLS settings, or give --brokers the port of a TLS listener", address)
	case err != nil:
		return nil, err
	}
	defer l.Close()
	// A listener that wants a login tells its versions without one, but nothing else.
	_, err = callOn[*kmsg.MetadataResponse](l, &kmsg.MetadataRequest{Topics: []kmsg.MetadataRequestTopic{}}, 4, connectPatience)
	if err != nil && c.SASL == nil {
		if mechanisms := c.mechanismsAt(ctx, address); mechanisms != "" {
			return nil, refusef("the listener at %s wants a SASL login: give --sasl-mechanism one of %s, and its credentials", address, mechanisms)
		}
	}
	return l.versions, err
}

// speaksTLS goes only as far as the listener's certificate.
func speaksTLS(ctx context.Context, address string) bool {
	conn, err := dialTCP(ctx, address)
	if err != nil {
		return false
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(ctx, connectPatience)
	defer cancel()
	err = tls.Client(conn, (&handshake{address: address}).observe(&tls.Config{RootCAs: x509.NewCertPool()})).HandshakeContext(ctx)
	return errors.As(err, new(*tls.CertificateVerificationError))
}

func speaksPlainText(ctx context.Context, address string) bool {
	l, err := Config{}.open(ctx, address)
	if err == nil {
		l.Close()
	}
	return err == nil
}

// mechanismsAt proposes a mechanism that no broker has, to which a SASL listener answers with its own.
func (c Config) mechanismsAt(ctx context.Context, address string) string {
	l, err := c.open(ctx, address)
	if err != nil {
		return ""
	}
	defer l.Close()
	offer, err := proposeMechanism(l, "NONE")
	if err != nil || kafka.Error(offer.ErrorCode) != kafka.UnsupportedSASLMechanism {
		return ""
	}
	return strings.Join(offer.SupportedMechanisms, ", ")
}
