// Package login turns the certificates, passwords and tokens that a user names into TLS and SASL for Kafka.
//
// Files are read again for each connection, so that they can be rotated. No error repeats a secret,
// nor any text that might be one.
package login

import (
	"slices"
	"strings"
)

// Settings are what a properties file and the flags say.
type Settings struct {
	Brokers []string

	TLS                       bool
	CA, CAPassword            Source
	Cert, Key                 Source // Cert may hold the key too
	CertPassword, KeyPassword Source // each stands in for the other
	ServerName                string
	anyHostName, anyIssuer    bool

	SASL                      bool
	Mechanism, Username       string
	Password                  Source
	TokenURL, ClientID, Scope string
	ClientSecret, Token       Source
	endpointCA                Source
	extensions                []string // name=value

	Registry      []string // addresses of a Schema Registry
	RegistryLogin Source   // user:password

	known, unknown []string // keys of the properties file
}

// Warnings tell what the properties file says in vain, or to its user's risk.
func (s *Settings) Warnings() (warnings []string) {
	ignored := slices.Clone(s.unknown)
	for _, key := range s.known {
		trustsEndpoint := s.SASL && s.TokenURL != "" && (strings.HasPrefix(key, "ssl.truststore.") || strings.HasPrefix(key, "ssl.ca."))
		if !s.TLS && strings.Contains(key, "ssl.") && !trustsEndpoint || !s.SASL && strings.HasPrefix(key, "sasl.") {
			ignored = append(ignored, key+" (not used by this security.protocol)")
		}
	}
	if len(ignored) > 0 {
		slices.Sort(ignored)
		warnings = append(warnings, "ignored in the client properties: "+strings.Join(slices.Compact(ignored), ", "))
	}
	if s.TLS && s.anyIssuer {
		warnings = append(warnings, "enable.ssl.certificate.verification is false, so anyone can pose as a broker")
	}
	return warnings
}
