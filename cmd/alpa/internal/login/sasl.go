package login

import (
	"context"
	"errors"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/xdg-go/scram"
)

var scramHashes = map[string]scram.HashGeneratorFcn{"SCRAM-SHA-256": scram.SHA256, "SCRAM-SHA-512": scram.SHA512}

// SASLMechanism returns what logs each connection in, or nil for no login.
func (s *Settings) SASLMechanism() (sasl.Mechanism, error) {
	switch name := strings.ToUpper(s.Mechanism); {
	case !s.SASL:
		return nil, nil
	case name == oauthBearer || name == "" && (s.TokenURL != "" || s.Token.Given()):
		return s.bearer()
	case name == "":
		return nil, errors.New("the SASL login lacks its mechanism: give --sasl-mechanism PLAIN, SCRAM-SHA-256, SCRAM-SHA-512 or OAUTHBEARER")
	case name != "PLAIN" && scramHashes[name] == nil:
		return nil, errors.New("the SASL mechanism is not supported: use PLAIN, SCRAM-SHA-256, SCRAM-SHA-512 or OAUTHBEARER")
	case s.Username == "":
		return nil, errors.New(name + " needs a user name: give --sasl-username")
	case !s.Password.Given():
		return nil, errors.New(name + " needs a password: give --sasl-password-file, or set ALPA_SASL_PASSWORD")
	default:
		_, err := s.Password.Secret()
		return &passwordLogin{name, s.Username, s.Password}, err
	}
}

type passwordLogin struct {
	mechanism, username string
	password            Source
}

func (l *passwordLogin) Name() string { return l.mechanism }

func (l *passwordLogin) Start(ctx context.Context) (sasl.StateMachine, []byte, error) {
	password, err := l.password.Secret()
	if err != nil {
		return nil, nil, err
	}
	if l.mechanism == "PLAIN" {
		return plain.Mechanism{Username: l.username, Password: password}.Start(ctx)
	}
	// kafka-go's SCRAM normalises the password, which Kafka does not, and quotes it when that fails.
	client, err := scramHashes[l.mechanism].NewClientUnprepped(l.username, password, "")
	if err != nil {
		return nil, nil, err
	}
	conversation := scramConversation{client.NewConversation()}
	_, first, err := conversation.Next(ctx, nil)
	return conversation, first, err
}

type scramConversation struct{ *scram.ClientConversation }

func (c scramConversation) Next(_ context.Context, challenge []byte) (done bool, response []byte, err error) {
	text, err := c.Step(string(challenge))
	return c.Done(), []byte(text), err
}
