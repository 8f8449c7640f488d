package login

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"testing"
)

func FuzzPEM(f *testing.F) {
	der, err := x509.MarshalPKCS8PrivateKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})))
	f.Add(`-----BEGIN RSA PRIVATE KEY-----\nProc-Type: 4,ENCRYPTED DEK-Info: DES-EDE3-CBC,0123456789ABCDEF AAAAAAAAAAA=-----END RSA PRIVATE KEY-----`)
	f.Add("-----BEGIN CERTIFICATE----- MAA= -----END CERTIFICATE-----")
	f.Fuzz(func(t *testing.T, text string) {
		s, _ := openPEM(text, passwords{store: "p"})
		for _, key := range s.keys {
			if key == nil {
				t.Error("a key is nil")
			}
		}
	})
}
