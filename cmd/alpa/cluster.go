package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"example.com/alpa/cmd/alpa/internal/login"
	"example.com/alpa/processor"
)

// clusterFlags take no secret, since other users of a machine can read a command line.
type clusterFlags struct {
	Brokers          []string `placeholder:"HOST:PORT" help:"Kafka brokers."`
	ClientProperties string   `placeholder:"FILE" help:"A Kafka client's properties, for Java or librdkafka: brokers, TLS, login and Schema Registry. Flags win over it."`

	TLS                *bool  `name:"tls" help:"Use TLS. The flags below that begin with --tls imply it."`
	TLSCA              string `name:"tls-ca" placeholder:"FILE" help:"Issuers to trust instead of the system's: PEM, PKCS12 or JKS."`
	TLSCAPasswordFile  string `name:"tls-ca-password-file" placeholder:"FILE" help:"Holds the password of --tls-ca; or set ALPA_TLS_CA_PASSWORD."`
	TLSCert            string `name:"tls-cert" placeholder:"FILE" help:"Client certificate for mutual TLS: PEM, PKCS12 or JKS."`
	TLSKey             string `name:"tls-key" placeholder:"FILE" help:"Its private key, if that is in another file."`
	TLSKeyPasswordFile string `name:"tls-key-password-file" placeholder:"FILE" help:"Holds the password of the key or its store; or set ALPA_TLS_KEY_PASSWORD."`
	TLSServerName      string `name:"tls-server-name" placeholder:"HOST" help:"Name to expect in the brokers' certificates, instead of their addresses."`

	SASLMechanism    string `name:"sasl-mechanism" placeholder:"NAME" help:"PLAIN, SCRAM-SHA-256, SCRAM-SHA-512 or OAUTHBEARER."`
	SASLUsername     string `name:"sasl-username" placeholder:"NAME" help:"User for PLAIN and SCRAM."`
	SASLPasswordFile string `name:"sasl-password-file" placeholder:"FILE" help:"Holds the user's password; or set ALPA_SASL_PASSWORD."`

	OAuthTokenURL         string `name:"oauth-token-url" placeholder:"URL" help:"Endpoint that gives OAUTHBEARER tokens for client credentials."`
	OAuthClientID         string `name:"oauth-client-id" placeholder:"ID" help:"Client at that endpoint."`
	OAuthClientSecretFile string `name:"oauth-client-secret-file" placeholder:"FILE" help:"Holds the client's secret; or set ALPA_OAUTH_CLIENT_SECRET."`
	OAuthScope            string `name:"oauth-scope" placeholder:"SCOPE" help:"Scopes to ask for, with spaces between them."`
	OAuthTokenFile        string `name:"oauth-token-file" placeholder:"FILE" help:"Holds a token that something else keeps fresh, instead of an endpoint."`
}

func (f clusterFlags) given() bool { return len(f.Brokers) > 0 || f.ClientProperties != "" }

// requiredClusterFlags are for the commands that cannot do without Kafka.
type requiredClusterFlags struct{ clusterFlags }

func (f requiredClusterFlags) Validate() error {
	if !f.given() {
		return errors.New("missing flags: --brokers=HOST:PORT,... or --client-properties=FILE")
	}
	return nil
}

// cluster reads the files that the flags name, and connects to nothing.
func (f clusterFlags) cluster(warn func(string)) (processor.Cluster, error) {
	settings, err := f.properties()
	if err != nil {
		return processor.Cluster{}, err
	}
	return f.clusterFrom(settings, warn)
}

func (f clusterFlags) properties() (*login.Settings, error) {
	if f.ClientProperties == "" {
		return new(login.Settings), nil
	}
	return login.Read(f.ClientProperties)
}

func (f clusterFlags) clusterFrom(settings *login.Settings, warn func(string)) (cluster processor.Cluster, err error) {
	if len(f.Brokers) > 0 {
		settings.Brokers = f.Brokers
	} else if len(settings.Brokers) == 0 {
		return cluster, fmt.Errorf("%s has no bootstrap.servers: add them, or give --brokers", f.ClientProperties)
	}
	if f.OAuthTokenURL != "" && f.OAuthTokenFile != "" {
		return cluster, errors.New("--oauth-token-url and --oauth-token-file both give the token: keep one")
	}
	f.overrideTLS(settings)
	f.overrideSASL(settings)
	for _, warning := range settings.Warnings() {
		warn(warning)
	}
	cluster.Brokers = settings.Brokers
	var errTLS, errSASL error
	cluster.TLS, errTLS = settings.TLSConfig()
	cluster.SASL, errSASL = settings.SASLMechanism()
	return cluster, cmp.Or(errTLS, errSASL)
}

func (f clusterFlags) overrideTLS(s *login.Settings) {
	if s.TLS = s.TLS || cmp.Or(f.TLSCA, f.TLSCert, f.TLSKey, f.TLSServerName) != ""; f.TLS != nil {
		s.TLS = *f.TLS
	}
	if f.TLSCert != "" {
		s.Cert, s.Key = login.File("--tls-cert", f.TLSCert), login.Source{} // the file's key is another certificate's
	}
	s.Key = login.File("--tls-key", f.TLSKey).Or(s.Key)
	s.CA = login.File("--tls-ca", f.TLSCA).Or(s.CA)
	s.CAPassword = secret("tls-ca-password", f.TLSCAPasswordFile).Or(s.CAPassword)
	if password := secret("tls-key-password", f.TLSKeyPasswordFile); password.Given() {
		s.CertPassword, s.KeyPassword = login.Source{}, password
	}
	s.ServerName = f.TLSServerName
}

func (f clusterFlags) overrideSASL(s *login.Settings) {
	s.SASL = s.SASL || cmp.Or(f.SASLMechanism, f.SASLUsername, f.SASLPasswordFile, f.OAuthTokenURL, f.OAuthClientID, f.OAuthTokenFile) != ""
	if f.OAuthTokenURL != "" || f.OAuthTokenFile != "" {
		s.Mechanism, s.TokenURL, s.Token = "", f.OAuthTokenURL, login.File("--oauth-token-file", f.OAuthTokenFile)
	}
	s.Mechanism = cmp.Or(f.SASLMechanism, s.Mechanism)
	s.Username = cmp.Or(f.SASLUsername, s.Username)
	s.Password = secret("sasl-password", f.SASLPasswordFile).Or(s.Password)
	s.ClientID = cmp.Or(f.OAuthClientID, s.ClientID)
	s.ClientSecret = secret("oauth-client-secret", f.OAuthClientSecretFile).Or(s.ClientSecret)
	s.Scope = cmp.Or(f.OAuthScope, s.Scope)
}

// secret comes from the file of --NAME-file, or else from the variable ALPA_NAME.
func secret(name, path string) login.Source {
	variable := "ALPA_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
	return login.File("--"+name+"-file", path).Or(login.Text(variable, os.Getenv(variable)))
}
