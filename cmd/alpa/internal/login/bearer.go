package login

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
)

const oauthBearer = "OAUTHBEARER"

// bearer is the mechanism of RFC 7628.
type bearer struct {
	file       Source
	endpoint   *endpoint // if there is no file
	extensions []string
}

func (s *Settings) bearer() (_ sasl.Mechanism, err error) {
	b := &bearer{file: s.Token, extensions: s.extensions}
	switch {
	case s.Token.Given():
		_, err = s.Token.Secret()
	case s.TokenURL != "":
		b.endpoint, err = s.endpoint()
	default:
		err = errors.New("OAUTHBEARER needs a token: give --oauth-token-url or --oauth-token-file")
	}
	return b, err
}

func (*bearer) Name() string { return oauthBearer }

var tokenSyntax = regexp.MustCompile(`^[!-~]+$`)

func (b *bearer) Start(ctx context.Context) (_ sasl.StateMachine, _ []byte, err error) {
	var token string
	if b.endpoint != nil {
		token, err = b.endpoint.token(ctx)
	} else {
		token, err = b.file.Secret()
	}
	if token = strings.TrimSpace(token); err == nil && !tokenSyntax.MatchString(token) {
		err = errors.New("the token has spaces or characters that no token has: give the token alone")
	}
	fields := append([]string{"n,,", "auth=Bearer " + token}, b.extensions...)
	return b, []byte(strings.Join(fields, "\x01") + "\x01\x01"), err
}

// Next gets a challenge only if the token is refused.
func (b *bearer) Next(_ context.Context, challenge []byte) (done bool, response []byte, err error) {
	if len(challenge) == 0 {
		return true, nil, nil
	}
	if b.endpoint != nil {
		b.endpoint.distrust()
	}
	var verdict struct{ Status string }
	_ = json.Unmarshal(challenge, &verdict) // the refusal stands without its reason
	return false, nil, fmt.Errorf("the broker refuses the token%s: check that it has not expired, and has the issuer, audience and scope that the broker expects",
		reason(verdict.Status))
}

// oauthCodes are the standard reasons. A server's own words are left out, since they may repeat a secret.
var oauthCodes = regexp.MustCompile(`^(invalid_(request|client|grant|scope|token)|unauthorized_client|unsupported_grant_type|insufficient_scope|access_denied)$`)

func reason(code string) string {
	if oauthCodes.MatchString(code) {
		return " (" + code + ")"
	}
	return ""
}
