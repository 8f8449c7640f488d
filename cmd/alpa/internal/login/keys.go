package login

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A setter takes the value of a key. Its error must not repeat the value.
type setter func(s *Settings, key, value string) error

func word(field func(*Settings) *string) setter {
	return func(s *Settings, _, value string) error { *field(s) = value; return nil }
}

func source(kind func(setting, value string) Source, field func(*Settings) *Source) setter {
	return func(s *Settings, key, value string) error { *field(s) = kind(key, value).Or(*field(s)); return nil }
}

// implied is for a key whose value shows in other keys or in the files.
func implied(*Settings, string, string) error { return nil }

func ca(s *Settings) *Source           { return &s.CA }
func cert(s *Settings) *Source         { return &s.Cert }
func privateKey(s *Settings) *Source   { return &s.Key }
func clientSecret(s *Settings) *Source { return &s.ClientSecret }
func mechanism(s *Settings) *string    { return &s.Mechanism }
func clientID(s *Settings) *string     { return &s.ClientID }
func scope(s *Settings) *string        { return &s.Scope }

var sharedKeys = map[string]setter{
	"bootstrap.servers":                     setBrokers,
	"security.protocol":                     setProtocol,
	"ssl.keystore.location":                 source(File, cert),
	"ssl.keystore.password":                 source(Text, func(s *Settings) *Source { return &s.CertPassword }),
	"ssl.key.password":                      source(Text, func(s *Settings) *Source { return &s.KeyPassword }),
	"ssl.endpoint.identification.algorithm": setHostNameCheck,
	"sasl.mechanism":                        word(mechanism),
	"sasl.oauthbearer.token.endpoint.url":   setTokenURL,
	"sasl.oauthbearer.scope":                word(scope),

	"sasl.oauthbearer.client.credentials.client.id":     word(clientID),
	"sasl.oauthbearer.client.credentials.client.secret": source(Text, clientSecret),
}

var javaKeys = map[string]setter{
	"ssl.truststore.location":           source(File, ca),
	"ssl.truststore.certificates":       source(Text, ca),
	"ssl.truststore.password":           source(Text, func(s *Settings) *Source { return &s.CAPassword }),
	"ssl.truststore.type":               implied,
	"ssl.keystore.certificate.chain":    source(Text, cert),
	"ssl.keystore.key":                  source(Text, privateKey),
	"ssl.keystore.type":                 implied,
	"sasl.jaas.config":                  setJAAS,
	"sasl.login.callback.handler.class": setHandler,
}

var librdkafkaKeys = map[string]setter{
	"metadata.broker.list":                setBrokers,
	"ssl.ca.location":                     source(systemOrFile, ca),
	"ssl.ca.pem":                          source(Text, ca),
	"ssl.certificate.location":            source(File, cert),
	"ssl.certificate.pem":                 source(Text, cert),
	"ssl.key.location":                    source(File, privateKey),
	"ssl.key.pem":                         source(Text, privateKey),
	"enable.ssl.certificate.verification": setVerification,
	"sasl.mechanisms":                     word(mechanism),
	"sasl.username":                       word(func(s *Settings) *string { return &s.Username }),
	"sasl.password":                       source(Text, func(s *Settings) *Source { return &s.Password }),
	"sasl.oauthbearer.method":             implied,
	"sasl.oauthbearer.client.id":          word(clientID),
	"sasl.oauthbearer.client.secret":      source(Text, clientSecret),
	"sasl.oauthbearer.extensions":         setExtensions,
	"https.ca.location":                   source(systemOrFile, func(s *Settings) *Source { return &s.endpointCA }),
}

func setterOf(key string) setter {
	for _, keys := range []map[string]setter{sharedKeys, javaKeys, librdkafkaKeys, registryKeys} {
		if set := keys[key]; set != nil {
			return set
		}
	}
	return nil
}

func systemOrFile(setting, path string) Source {
	if path == "probe" {
		return Source{}
	}
	return File(setting, path)
}

var brokerAddress = regexp.MustCompile(`^(?:\w+://)?((?:[\w.-]+|\[[\w:.%]+\])(?::\d+)?)$`)

func setBrokers(s *Settings, _, value string) error {
	s.Brokers = nil
	for _, item := range strings.Fields(strings.ReplaceAll(value, ",", " ")) {
		parts := brokerAddress.FindStringSubmatch(item)
		if parts == nil {
			return errors.New("give host:port, or several with commas between them, without quotes")
		}
		s.Brokers = append(s.Brokers, parts[1])
	}
	return nil
}

func setProtocol(s *Settings, _, value string) error {
	value = strings.ToUpper(value)
	if !slices.Contains([]string{"PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"}, value) {
		return errors.New("give PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL")
	}
	s.TLS, s.SASL = strings.HasSuffix(value, "SSL"), strings.HasPrefix(value, "SASL")
	return nil
}

func setHostNameCheck(s *Settings, _, value string) error {
	s.anyHostName = value == "" || value == `""` || strings.EqualFold(value, "none")
	if !s.anyHostName && !strings.EqualFold(value, "https") {
		return errors.New("give https, or none to take any host name")
	}
	return nil
}

func setVerification(s *Settings, _, value string) error {
	verify, err := strconv.ParseBool(value)
	if err != nil {
		return errors.New("give true or false")
	}
	s.anyIssuer = !verify
	return nil
}

// setTokenURL takes a file: URL for a token file, as Java does.
func setTokenURL(s *Settings, key, value string) error {
	if address, err := url.Parse(value); err == nil && address.Scheme == "file" {
		s.Token = File(key, address.Opaque+address.Path)
	} else {
		s.TokenURL = value
	}
	return nil
}

func setExtensions(s *Settings, _, value string) error {
	for pair := range strings.FieldsFuncSeq(value, func(r rune) bool { return r == ',' }) {
		name, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
		if err := s.addExtension(name, value); err != nil {
			return err
		}
	}
	return nil
}

var extension = regexp.MustCompile(`^[A-Za-z]+=[ -~]+$`)

func (s *Settings) addExtension(name, value string) error {
	if !extension.MatchString(name + "=" + value) {
		return errors.New("give each extension as name=value, with only letters in the name")
	}
	s.extensions = append(s.extensions, name+"="+value)
	return nil
}

// setHandler passes over the classes that only fetch a token from an endpoint.
func setHandler(s *Settings, key, value string) error {
	if !strings.HasSuffix(value, ".OAuthBearerLoginCallbackHandler") && !strings.HasSuffix(value, ".JaasClientOauthLoginCallbackHandler") {
		s.unknown = append(s.unknown, key)
	}
	return nil
}
