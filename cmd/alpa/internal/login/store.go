package login

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"

	"github.com/pavlo-v-chernykh/keystore-go/v4"
	"software.sslmate.com/src/go-pkcs12"
)

// store is what a file of certificates and keys holds.
type store struct {
	certificates []*x509.Certificate
	keys         []crypto.PrivateKey
}

// passwords are those of a store and of the keys in it.
type passwords struct {
	store, key string
	skipKeys   bool
}

var errPassword = errors.New("its password is wrong or missing")

// openStore tells the format by content: Java's default type has changed, so names and declared types mislead.
func openStore(data []byte, p passwords) (s store, err error) {
	defer func() {
		if recover() != nil { // the decrypting libraries trust the lengths in a file
			err = errors.New("it is damaged: replace it")
		}
	}()
	switch {
	case bytes.HasPrefix(data, []byte{0xfe, 0xed, 0xfe, 0xed}):
		return openJKS(data, p)
	case bytes.HasPrefix(data, []byte{0xce, 0xce, 0xce, 0xce}):
		return s, errors.New("it is a JCEKS store: convert it with keytool -importkeystore -deststoretype PKCS12")
	case strings.Contains(decodeText(data), pemMark):
		return openPEM(decodeText(data), p)
	case !bytes.HasPrefix(data, []byte{0x30}): // all that follows is an ASN.1 sequence
		return s, errors.New("it is not PEM, DER, PKCS12 or JKS: give a file of one of those kinds")
	}
	if s.certificates, err = x509.ParseCertificates(data); err == nil {
		return s, nil
	}
	if key, err := parseKey(data); err == nil {
		return store{keys: []crypto.PrivateKey{key}}, nil
	}
	return openPKCS12(data, p.store)
}

func openPKCS12(data []byte, password string) (store, error) {
	if certificates, err := pkcs12.DecodeTrustStore(data, password); err == nil {
		return store{certificates: certificates}, nil
	}
	key, first, others, err := pkcs12.DecodeChain(data, password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) || errors.Is(err, pkcs12.ErrDecryption) {
		return store{}, errPassword
	} else if err != nil {
		return store{}, fmt.Errorf("it is no PKCS12 store with one key or with trusted certificates (%w): convert it to PEM with openssl pkcs12", err)
	}
	return store{append([]*x509.Certificate{first}, others...), []crypto.PrivateKey{key}}, nil
}

func openJKS(data []byte, p passwords) (s store, err error) {
	jks := keystore.New(keystore.WithOrderedAliases(), keystore.WithCaseExactAliases())
	// The password only signs the store, so Java reads its certificates without one.
	if err := jks.Load(bytes.NewReader(data), []byte(p.store)); err != nil && !strings.Contains(err.Error(), "invalid digest") {
		return s, fmt.Errorf("it is a damaged JKS store (%w): replace it", err)
	} else if err != nil && p.store != "" {
		return s, errPassword
	}
	for _, alias := range jks.Aliases() {
		chain, _ := jks.GetPrivateKeyEntryCertificateChain(alias) // none for the other kind of entry
		if trusted, err := jks.GetTrustedCertificateEntry(alias); err == nil {
			chain = append(chain, trusted.Certificate)
		} else if !p.skipKeys {
			entry, err := jks.GetPrivateKeyEntry(alias, []byte(cmp.Or(p.key, p.store)))
			if err != nil {
				return s, errPassword
			}
			if err := s.addKey(parseKey(entry.PrivateKey)); err != nil {
				return s, err
			}
		}
		for _, certificate := range chain {
			s.addCertificate(certificate.Content)
		}
	}
	return s, nil
}

// addCertificate passes over one that Go refuses, as some old roots in a system's bundle are.
func (s *store) addCertificate(der []byte) {
	if certificate, err := x509.ParseCertificate(der); err == nil {
		s.certificates = append(s.certificates, certificate)
	}
}

func (s *store) addKey(key crypto.PrivateKey, err error) error {
	if err == nil {
		s.keys = append(s.keys, key)
	}
	return err
}

func parseKey(der []byte) (crypto.PrivateKey, error) {
	if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		return key, nil
	}
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key, nil
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key, nil
	}
	return nil, errors.New("its key is damaged, or is not RSA, ECDSA or Ed25519: replace it")
}
