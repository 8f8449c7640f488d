package integration

import (
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"
)

func encryptedKeyPEM(id *identity) string {
	return pemOf("ENCRYPTED PRIVATE KEY", sure(pkcs8.MarshalPrivateKey(id.key, []byte(storePassword), nil)))
}

func legacyKeyPEM(id *identity) string {
	der := sure(x509.MarshalECPrivateKey(id.key))
	return string(pem.EncodeToMemory(sure(x509.EncryptPEMBlock(rand.Reader, "EC PRIVATE KEY", der, []byte(storePassword), x509.PEMCipherAES256)))) //nolint:staticcheck // people still have such keys
}

func TestEveryKindOfStoreIsRead(t *testing.T) {
	t.Parallel()
	id, file := clientIdentity, func(text string) string { return writeFile(t, "store", text) }
	root, cert := file(rootIssuer.certPEM()), file(id.certPEM())
	jks := file(sure(id.jks(storePassword, storePassword+"-key")))
	// The issuer comes after a certificate that has nothing to do with it.
	p12 := func(encoder *pkcs12.Encoder) string {
		return file(string(sure(encoder.Encode(id.key, id.chain[0], []*x509.Certificate{rootIssuer.chain[0], otherIssuer.chain[0], id.chain[1]}, storePassword))))
	}
	continued, escaped := strings.NewReplacer("\n", " \\\n  "), strings.NewReplacer("\n", `\n`)
	for name, lines := range map[string][]string{
		"inline PEM for Java": {"ssl.truststore.certificates=" + continued.Replace(rootIssuer.certPEM()), "ssl.keystore.certificate.chain=" + escaped.Replace(id.certPEM()),
			"ssl.keystore.key=" + continued.Replace(encryptedKeyPEM(id)), "ssl.key.password=" + storePassword},
		"inline PEM for librdkafka": {"ssl.ca.pem=" + escaped.Replace(rootIssuer.certPEM()), "ssl.certificate.pem=" + escaped.Replace(id.certPEM()), "ssl.key.pem=" + escaped.Replace(id.keyPEM())},
		"one PEM file from Windows": {"ssl.truststore.location=" + root, "ssl.keystore.location=" + file("\ufeffBag Attributes\r\n"+strings.ReplaceAll(id.keyPEM()+id.certPEM(), "\n", "\r\n"))},
		"an old encrypted key":      {"ssl.ca.location=" + root, "ssl.certificate.location=" + cert, "ssl.key.location=" + file(legacyKeyPEM(id)), "ssl.key.password=" + storePassword},
		"a folder of issuers":       {"ssl.ca.location=" + filepath.Dir(root), "ssl.certificate.location=" + cert, "ssl.key.location=" + file(id.keyPEM())},
		"DER":                       {"ssl.ca.location=" + file(string(rootIssuer.chain[0].Raw)), "ssl.certificate.location=" + cert, "ssl.key.location=" + file(string(sure(x509.MarshalECPrivateKey(id.key))))},
		"PKCS12": {"ssl.truststore.location=" + file(string(sure(pkcs12.Modern.EncodeTrustStore(rootIssuer.chain, storePassword)))), "ssl.truststore.password=" + storePassword,
			"ssl.keystore.location=" + p12(pkcs12.Modern), "ssl.keystore.password=" + storePassword},
		"one old PKCS12 for both": {"ssl.truststore.location=" + p12(pkcs12.LegacyDES), "ssl.truststore.password=" + storePassword,
			"ssl.keystore.location=" + p12(pkcs12.LegacyDES), "ssl.keystore.password=" + storePassword},
		"one JKS for both": {"ssl.truststore.location=" + jks, "ssl.keystore.location=" + jks, "ssl.keystore.password=" + storePassword, "ssl.key.password=" + storePassword + "-key"},
	} {
		t.Run(name, func(t *testing.T) {
			visit(t, at(secured(t).mutual), withProperties(t, append(lines, "security.protocol=SSL")...)).send("+ 1 2").succeeds()
		})
	}
}

func TestStoresOfJavasKeytoolAreRead(t *testing.T) {
	t.Parallel()
	if os.Getenv("KAFKA_LIBS") == "" {
		t.Skip("needs Java: run make test-kafka")
	}
	id, root := clientIdentity, writeFile(t, "root.pem", rootIssuer.certPEM())
	source := writeFile(t, "source.p12", string(sure(pkcs12.Modern.Encode(id.key, id.chain[0], id.chain[1:], storePassword))))
	secret := writeFile(t, "password", storePassword)
	for _, kind := range []string{"JKS", "PKCS12"} {
		trust, own := filepath.Join(t.TempDir(), "trust"), filepath.Join(t.TempDir(), "own")
		for _, args := range [][]string{
			{"-importcert", "-file", root, "-keystore", trust},
			{"-importkeystore", "-srckeystore", source, "-srcstorepass", storePassword, "-destkeystore", own},
			{"-importcert", "-file", root, "-keystore", own},
		} {
			if out, err := exec.Command("keytool", append(args, "-J-XX:TieredStopAtLevel=1", "-noprompt", "-storetype", kind, "-storepass", storePassword)...).CombinedOutput(); err != nil {
				t.Fatalf("keytool: %v\n%s", err, out)
			}
		}
		visit(t, at(secured(t).mutual), []string{"--tls-ca", trust, "--tls-ca-password-file", secret, "--tls-cert", own, "--tls-key-password-file", secret}).send("+ 1 2").succeeds()
	}
}

func TestAStoreThatCannotBeUsedIsExplained(t *testing.T) {
	id, file := clientIdentity, func(text string) string { return writeFile(t, "store", text) }
	cert, jks := file(id.certPEM()), sure(id.jks(storePassword, storePassword))
	p12 := string(sure(pkcs12.Modern.Encode(id.key, id.chain[0], nil, storePassword)))
	t.Setenv("ALPA_TLS_KEY_PASSWORD", wrongPassword)
	for _, c := range [][]string{
		{"--tls-cert", cert, "--tls-key", file(encryptedKeyPEM(id)), "--tls-key: its password is wrong or missing"},
		{"--tls-cert", cert, "--tls-key", legacyKeyPEM(id), "--tls-key: its password is wrong or missing"},
		{"--tls-cert", file(jks), "--tls-cert: its password is wrong or missing"},
		{"--tls-cert", file(p12), "--tls-key-password-file"},
		{"--tls-ca", file(p12), "--tls-ca-password-file"},
		{"--tls-ca", file(jks[:len(jks)/2]), "damaged JKS"},
		{"--tls-ca", file(password), "not PEM, DER, PKCS12 or JKS"},
		{"--tls-ca", file(id.keyPEM()), "holds no certificate"},
		{"--tls-cert", cert, "holds no private key"},
		{"--tls-key", file(id.keyPEM()), "add --tls-cert"},
		{"--tls-cert", cert, "--tls-key", file(brokerIdentity.keyPEM()), "belong together"},
	} {
		visit(t, at(secured(t).mutual), c[:len(c)-1]).send("+ 1 2").failsWith(1, c[len(c)-1])
	}
}
