package integration

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"time"

	"github.com/pavlo-v-chernykh/keystore-go/v4"
)

// identity is a certificate with its key, and the certificates between it and its root.
type identity struct {
	key   *ecdsa.PrivateKey
	chain []*x509.Certificate
}

var (
	rootIssuer   = newIdentity(nil, "Test Root", canIssue)
	middleIssuer = newIdentity(rootIssuer, "Test Issuer", canIssue)
	otherIssuer  = newIdentity(nil, "Other Root", canIssue)

	brokerIdentity = newIdentity(middleIssuer, "broker", func(c *x509.Certificate) {
		c.DNSNames, c.IPAddresses = []string{"kafka.test"}, []net.IP{net.IPv4(127, 0, 0, 1)}
	})
	clientIdentity = newIdentity(middleIssuer, "alpa")
)

// sure is for what fails only if the test is wrong.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func canIssue(c *x509.Certificate) {
	c.IsCA, c.BasicConstraintsValid, c.KeyUsage = true, true, x509.KeyUsageCertSign
}

func hasExpired(c *x509.Certificate) { c.NotAfter = time.Now().Add(-time.Minute) }

// newIdentity signs itself if there is no issuer.
func newIdentity(issuer *identity, name string, changes ...func(*x509.Certificate)) *identity {
	template := &x509.Certificate{Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour)}
	for _, change := range changes {
		change(template)
	}
	key := sure(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	if issuer == nil {
		issuer = &identity{key, []*x509.Certificate{template}}
	}
	der := sure(x509.CreateCertificate(rand.Reader, template, issuer.chain[0], key.Public(), issuer.key))
	id := &identity{key, []*x509.Certificate{sure(x509.ParseCertificate(der))}}
	if !bytes.Equal(issuer.chain[0].RawIssuer, issuer.chain[0].RawSubject) {
		id.chain = append(id.chain, issuer.chain...)
	}
	return id
}

func pemOf(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

func (id *identity) certPEM() (text string) {
	for _, certificate := range id.chain {
		text += pemOf("CERTIFICATE", certificate.Raw)
	}
	return text
}

func (id *identity) keyPEM() string {
	return pemOf("PRIVATE KEY", sure(x509.MarshalPKCS8PrivateKey(id.key)))
}

func (id *identity) pair() []tls.Certificate {
	return []tls.Certificate{sure(tls.X509KeyPair([]byte(id.certPEM()), []byte(id.keyPEM())))}
}

func (id *identity) pool() *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AddCert(id.chain[0])
	return pool
}

// jks holds the identity, and the root as a trusted certificate.
func (id *identity) jks(storePassword, keyPassword string) (string, error) {
	entry := keystore.PrivateKeyEntry{PrivateKey: sure(x509.MarshalPKCS8PrivateKey(id.key))}
	for _, certificate := range id.chain {
		entry.CertificateChain = append(entry.CertificateChain, keystore.Certificate{Type: "X509", Content: certificate.Raw})
	}
	store, root := keystore.New(), keystore.Certificate{Type: "X509", Content: rootIssuer.chain[0].Raw}
	var file bytes.Buffer
	err := errors.Join(store.SetTrustedCertificateEntry("caroot", keystore.TrustedCertificateEntry{Certificate: root}),
		store.SetPrivateKeyEntry("client", entry, []byte(keyPassword)), store.Store(&file, []byte(storePassword)))
	return file.String(), err
}
