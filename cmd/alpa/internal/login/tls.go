package login

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// TLSConfig returns what gives each connection its TLS settings, or nil for plain text.
func (s *Settings) TLSConfig() (func() (*tls.Config, error), error) {
	if !s.TLS {
		return nil, nil
	}
	if s.Key.Given() && !s.Cert.Given() {
		return nil, fmt.Errorf("%s lacks its certificate: add --tls-cert", s.Key.setting)
	}
	loader := &tlsLoader{settings: s}
	_, err := loader.load()
	return loader.load, err
}

// tlsLoader decrypts the stores only when they have changed, since that is made to be slow.
type tlsLoader struct {
	settings *Settings

	mutex  sync.Mutex
	files  tlsFiles
	config *tls.Config
}

type tlsFiles struct{ ca, cert, key, caPassword, certPassword, keyPassword string }

func (s *Settings) readTLSFiles() (f tlsFiles, err error) {
	content := func(source Source) string {
		data, failure := source.bytes()
		err = cmp.Or(err, failure)
		return string(data)
	}
	secret := func(source Source) string {
		text, failure := source.Secret()
		err = cmp.Or(err, failure)
		return text
	}
	f = tlsFiles{content(s.CA), content(s.Cert), content(s.Key), secret(s.CAPassword), secret(s.CertPassword), secret(s.KeyPassword)}
	return f, err
}

func (l *tlsLoader) load() (*tls.Config, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	files, err := l.settings.readTLSFiles()
	if err != nil || l.config != nil && files == l.files {
		return l.config, err
	}
	config, err := l.settings.configOf(files)
	if err == nil {
		l.files, l.config = files, config
	}
	return config, err
}

func (s *Settings) configOf(f tlsFiles) (*tls.Config, error) {
	config := &tls.Config{ServerName: s.ServerName}
	if s.CA.Given() {
		config.RootCAs = x509.NewCertPool()
		if err := addIssuers(config.RootCAs, s.CA, f.ca, f.caPassword); err != nil {
			return nil, err
		}
	}
	if s.Cert.Given() {
		identity, err := s.identityOf(f)
		if err != nil {
			return nil, err
		}
		config.Certificates = []tls.Certificate{identity}
	}
	if s.anyIssuer {
		config.InsecureSkipVerify = true
	} else if s.anyHostName && s.ServerName == "" {
		config.InsecureSkipVerify, config.VerifyConnection = true, verifyIssuer(config.RootCAs)
	}
	return config, nil
}

// verifyIssuer is Go's own check, less the host name.
func verifyIssuer(roots *x509.CertPool) func(tls.ConnectionState) error {
	return func(state tls.ConnectionState) error {
		options := x509.VerifyOptions{Roots: roots, Intermediates: x509.NewCertPool()}
		for _, certificate := range state.PeerCertificates[1:] {
			options.Intermediates.AddCert(certificate)
		}
		if _, err := state.PeerCertificates[0].Verify(options); err != nil {
			return &tls.CertificateVerificationError{UnverifiedCertificates: state.PeerCertificates, Err: err}
		}
		return nil
	}
}

func addIssuers(pool *x509.CertPool, from Source, data, password string) error {
	issuers, err := openStore([]byte(data), passwords{store: password, skipKeys: true})
	if err == nil && len(issuers.certificates) == 0 {
		err = errors.New("it holds no certificate: give that of the issuer")
	}
	for _, certificate := range issuers.certificates {
		pool.AddCert(certificate)
	}
	return storeError(from, err, "--tls-ca-password-file or ssl.truststore.password")
}

func storeError(from Source, err error, passwordSettings string) error {
	if errors.Is(err, errPassword) {
		return fmt.Errorf("%s: %w: give it with %s", from.setting, err, passwordSettings)
	} else if err != nil {
		return fmt.Errorf("%s: %w", from.setting, err)
	}
	return nil
}

func (s *Settings) identityOf(f tlsFiles) (tls.Certificate, error) {
	const passwordSettings = "--tls-key-password-file, ssl.keystore.password or ssl.key.password"
	p := passwords{store: cmp.Or(f.certPassword, f.keyPassword), key: f.keyPassword}
	own, err := openStore([]byte(f.cert), p)
	if err != nil {
		return tls.Certificate{}, storeError(s.Cert, err, passwordSettings)
	}
	if s.Key.Given() {
		apart, err := openStore([]byte(f.key), p)
		if err != nil {
			return tls.Certificate{}, storeError(s.Key, err, passwordSettings)
		}
		own.keys = apart.keys
	}
	if len(own.keys) == 0 {
		return tls.Certificate{}, fmt.Errorf("%s holds no private key: give the certificate's key to --tls-key", s.Key.Or(s.Cert).setting)
	}
	for _, key := range own.keys {
		if i := slices.IndexFunc(own.certificates, func(c *x509.Certificate) bool { return belongTogether(c, key) }); i >= 0 {
			return tls.Certificate{Certificate: chainOf(own.certificates[i], own.certificates), PrivateKey: key, Leaf: own.certificates[i]}, nil
		}
	}
	return tls.Certificate{}, fmt.Errorf("%s holds no certificate for the private key: give a certificate and a key that belong together", s.Cert.setting)
}

func belongTogether(certificate *x509.Certificate, key crypto.PrivateKey) bool {
	signer, signs := key.(crypto.Signer)
	public, compares := certificate.PublicKey.(interface{ Equal(crypto.PublicKey) bool })
	return signs && compares && public.Equal(signer.Public())
}

// chainOf puts the issuers in order and leaves out the rest: Java refuses any other chain, and stores hold all sorts.
func chainOf(link *x509.Certificate, all []*x509.Certificate) (chain [][]byte) {
	for {
		chain, all = append(chain, link.Raw), slices.DeleteFunc(slices.Clone(all), link.Equal)
		next := slices.IndexFunc(all, func(c *x509.Certificate) bool {
			return bytes.Equal(c.RawSubject, link.RawIssuer) && c.CheckSignature(link.SignatureAlgorithm, link.RawTBSCertificate, link.Signature) == nil
		})
		if next < 0 {
			return chain
		}
		link = all[next]
	}
}
