package broker

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// loginTimeout allows for a broker that asks a directory about the user.
const loginTimeout = 10 * time.Second

func (c Config) logIn(ctx context.Context, l *link, address string) error {
	name := c.SASL.Name()
	offer, err := proposeMechanism(l, name)
	if err != nil {
		return fmt.Errorf("logging in at %s: %w", address, err)
	}
	switch err := errorOf(offer.ErrorCode); {
	case errors.Is(err, kafka.UnsupportedSASLMechanism):
		return refusef("the broker at %s has not enabled %s: give --sasl-mechanism one of %s", address, name, strings.Join(offer.SupportedMechanisms, ", "))
	case err != nil:
		return refusef("the listener at %s takes no SASL login: leave out the SASL settings, or give --brokers the port of a SASL listener", address)
	}

	host, port, _ := net.SplitHostPort(address)
	number, _ := strconv.Atoi(port)
	ctx = sasl.WithMetadata(ctx, &sasl.Metadata{Host: host, Port: number})
	conversation, message, err := c.SASL.Start(ctx)
	for done := false; err == nil && !done; {
		sent := time.Now()
		answer, failure := callOn[*kmsg.SASLAuthenticateResponse](l, &kmsg.SASLAuthenticateRequest{SASLAuthBytes: message}, 1, loginTimeout)
		if errors.Is(failure, os.ErrDeadlineExceeded) || failure != nil && ctx.Err() != nil {
			return fmt.Errorf("logging in at %s: %w", address, failure)
		}
		// Some brokers refuse by hanging up. What the others say is left out, since it may repeat the secret.
		if failure != nil || answer.ErrorCode != 0 {
			return refusef("the broker at %s refuses the %s login: %s", address, name, loginRemedy(name))
		}
		if lifetime := time.Duration(answer.SessionLifetimeMillis) * time.Millisecond; lifetime > 0 {
			l.renewAt = sent.Add(lifetime / 3 * 2)
		}
		done, message, err = conversation.Next(ctx, answer.SASLAuthBytes)
	}
	if err != nil {
		return refusef("logging in at %s with %s: %w", address, name, err)
	}
	return nil
}

func proposeMechanism(conn net.Conn, name string) (*kmsg.SASLHandshakeResponse, error) {
	return callOn[*kmsg.SASLHandshakeResponse](conn, &kmsg.SASLHandshakeRequest{Mechanism: name}, 1, connectPatience)
}

func loginRemedy(mechanism string) string {
	switch {
	case mechanism == "PLAIN":
		return "the user name or the password is wrong; correct them"
	case strings.HasPrefix(mechanism, "SCRAM-"):
		return "the user name or the password is wrong, or the user has none for this mechanism; correct them, or --sasl-mechanism"
	}
	return "check the credentials, and see the broker's log for its reason"
}
