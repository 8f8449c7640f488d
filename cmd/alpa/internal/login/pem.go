package login

import (
	"cmp"
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"regexp"
	"strings"

	"github.com/youmark/pkcs8"
)

const pemMark = "-----BEGIN "

var (
	// Inline PEM has lost its line breaks, or has spaces or a written \n in their place, which encoding/pem refuses.
	pemBlock  = regexp.MustCompile(`(?s)-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END [A-Z0-9 ]+-----`)
	pemCipher = regexp.MustCompile(`^\s*Proc-Type: *4,ENCRYPTED\s*DEK-Info: *(DES[\w-]+,[[:xdigit:]]{16}|[\w-]+,[[:xdigit:]]{32})`)
	pemBreaks = strings.NewReplacer(`\n`, "\n", `\r`, "\n")
)

func openPEM(text string, p passwords) (s store, err error) {
	for _, parts := range pemBlock.FindAllStringSubmatch(text, -1) {
		block, body := &pem.Block{Type: parts[1]}, pemBreaks.Replace(parts[2])
		if cipher := pemCipher.FindStringSubmatch(body); cipher != nil {
			block.Headers, body = map[string]string{"DEK-Info": cipher[1]}, body[len(cipher[0]):]
		}
		if block.Bytes, err = base64.StdEncoding.DecodeString(strings.Join(strings.Fields(body), "")); err != nil {
			return s, errors.New("its PEM text is damaged: copy it again")
		}
		if block.Type == "CERTIFICATE" {
			s.addCertificate(block.Bytes)
		} else if strings.HasSuffix(block.Type, "PRIVATE KEY") && !p.skipKeys {
			if err := s.addKey(decryptKey(block, cmp.Or(p.key, p.store))); err != nil {
				return s, err
			}
		}
	}
	return s, nil
}

func decryptKey(block *pem.Block, password string) (crypto.PrivateKey, error) {
	switch {
	case block.Type == "ENCRYPTED PRIVATE KEY":
		key, _, err := pkcs8.ParsePrivateKey(block.Bytes, []byte(password))
		if err != nil && strings.Contains(err.Error(), "supported") {
			return nil, errors.New("its key is encrypted in an outdated way: encrypt it again with openssl pkcs8 -topk8 -v2 aes-256-cbc")
		} else if err != nil {
			return nil, errPassword
		}
		return key, nil
	case block.Headers != nil:
		der, _ := x509.DecryptPEMBlock(block, []byte(password)) //nolint:staticcheck // weak, but what openssl genrsa -aes256 long wrote
		key, err := parseKey(der)
		if err != nil {
			return nil, errPassword
		}
		return key, nil
	}
	return parseKey(block.Bytes)
}
