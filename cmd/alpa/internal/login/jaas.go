package login

import (
	"errors"
	"regexp"
	"strings"
)

// jaasOptions are those of Kafka's login modules, and of Strimzi's for OAuth.
var jaasOptions = map[string]setter{
	"username":                    librdkafkaKeys["sasl.username"],
	"password":                    librdkafkaKeys["sasl.password"],
	"clientId":                    word(clientID),
	"clientSecret":                source(Text, clientSecret),
	"scope":                       word(scope),
	"oauth.client.id":             word(clientID),
	"oauth.client.secret":         source(Text, clientSecret),
	"oauth.scope":                 word(scope),
	"oauth.token.endpoint.uri":    setTokenURL,
	"oauth.access.token":          source(Text, func(s *Settings) *Source { return &s.Token }),
	"oauth.access.token.location": source(File, func(s *Settings) *Source { return &s.Token }),
}

var (
	jaasModule = regexp.MustCompile(`(?i)^[\w.$]+\s+(required|requisite|sufficient|optional)\b`)
	jaasOption = regexp.MustCompile(`(?s)^\s*([\w.$-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^\s;"']+))`)
	jaasEscape = regexp.MustCompile(`(?s)\\.`)
	// Other options are not named, since a stray quote makes an option of the rest of a password.
	jaasNameable = regexp.MustCompile(`^(serviceName|principal|useKeyTab|keyTab|storeKey|unsecuredLogin\w+|(oauth|ssl)\.[a-z.]+)$`)
)

func setJAAS(s *Settings, key, value string) error {
	malformed := errors.New(`write it like org.apache.kafka.common.security.plain.PlainLoginModule required username="NAME" password="SECRET";`)
	module := jaasModule.FindString(value)
	if module == "" {
		return malformed
	}
	for rest := value[len(module):]; strings.Trim(rest, "; \t\r\n") != ""; {
		parts := jaasOption.FindStringSubmatch(rest)
		if parts == nil {
			return malformed
		}
		rest = rest[len(parts[0]):]
		if err := s.setJAASOption(key, parts[1], jaasEscape.ReplaceAllStringFunc(parts[2]+parts[3], unescape)+parts[4]); err != nil {
			return err
		}
	}
	return nil
}

func (s *Settings) setJAASOption(key, option, value string) error {
	switch name, isExtension := strings.CutPrefix(option, "extension_"); {
	case isExtension:
		return s.addExtension(name, value)
	case jaasOptions[option] != nil:
		return jaasOptions[option](s, option+" in "+key, value)
	case option == "tokenauth" && strings.EqualFold(value, "true"):
		return errors.New("delegation tokens are not supported: log in as a SCRAM user")
	case jaasNameable.MatchString(option):
		s.unknown = append(s.unknown, option+" in "+key)
	default:
		s.unknown = append(s.unknown, "an option in "+key)
	}
	return nil
}
