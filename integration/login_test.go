package integration

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
)

func TestEveryLoginServesEveryCommand(t *testing.T) {
	t.Parallel()
	l, trust := secured(t), trusting(t, rootIssuer)
	endpoint := newTokenEndpoint(t, time.Hour)
	for name, flags := range map[string][][]string{
		"TLS":                 {at(l.tls), trust},
		"mutual TLS":          {at(l.mutual), trust, showing(t, clientIdentity)},
		"PLAIN":               {at(l.sasl), trust, loggingIn(t, "PLAIN", user, password)},
		"PLAIN in plain text": {at(l.brief), loggingIn(t, "plain", user, password)},
		"SCRAM-SHA-256":       {at(l.sasl), trust, loggingIn(t, "SCRAM-SHA-256", user, password)},
		"SCRAM-SHA-512":       {at(l.sasl), trust, loggingIn(t, "SCRAM-SHA-512", user, password)},
		"token endpoint":      {at(l.sasl), trust, endpoint.flags(t, password)},
		"token file":          {at(l.sasl), trust, {"--oauth-token-file", writeFile(t, "token", newToken(time.Hour)+"\n")}},
	} {
		t.Run(name, func(t *testing.T) {
			v := visit(t, flags...)
			v.send(triangles...).succeeds()
			v.check().succeeds()
			v.run("--until-end").succeeds().says("communities=2")
			if got := groups(foldLines(t, v.replay().succeeds().stdout.String(), nil)); got != twoTriangles {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestPropertiesOfEitherDialectLogIn(t *testing.T) {
	t.Parallel()
	l, root := secured(t), writeFile(t, "ca.pem", rootIssuer.certPEM())
	endpoint := newTokenEndpoint(t, time.Hour)
	java := []string{"bootstrap.servers=" + l.sasl, "security.protocol=SASL_SSL", "ssl.truststore.type=PEM", "ssl.truststore.location=" + root}
	librdkafka := []string{"metadata.broker.list=sasl_ssl://" + l.sasl, "security.protocol=sasl_ssl", "ssl.ca.location=" + root}
	const modules = "sasl.jaas.config=org.apache.kafka.common.security."
	for name, lines := range map[string][]string{
		"Java, SCRAM": append(java, "sasl.mechanism=SCRAM-SHA-512", modules+`scram.ScramLoginModule required \`, `  username="alice" \`, `  password="`+jaasPassword+`";`),
		"Java, endpoint": append(java, "sasl.mechanism=OAUTHBEARER", "sasl.oauthbearer.token.endpoint.url="+endpoint.url,
			"sasl.login.callback.handler.class=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginCallbackHandler",
			modules+`oauthbearer.OAuthBearerLoginModule required clientId='alice' clientSecret="`+jaasPassword+`" scope=kafka extension_logicalCluster="lkc-1";`),
		"Java, token file":  append(java, "sasl.mechanism=OAUTHBEARER", "sasl.oauthbearer.token.endpoint.url=file://"+writeFile(t, "token", newToken(time.Hour))),
		"librdkafka, PLAIN": append(librdkafka, "sasl.mechanisms=PLAIN", "sasl.username=alice", "sasl.password="+password),
		"librdkafka, endpoint": append(librdkafka, "sasl.mechanisms=OAUTHBEARER", "sasl.oauthbearer.method=oidc", "sasl.oauthbearer.token.endpoint.url="+endpoint.url,
			"sasl.oauthbearer.client.id=alice", "sasl.oauthbearer.client.secret="+password, "sasl.oauthbearer.scope=kafka"),
	} {
		t.Run(name, func(t *testing.T) {
			p := visit(t, withProperties(t, append(lines, "linger.ms=5", "schema.registry.ssl.key.password=bob:"+password)...)).send("+ 1 2").succeeds()
			if first, rest, _ := strings.Cut(p.stderr.String(), "\n"); !strings.HasSuffix(first, ": linger.ms, schema.registry.ssl.key.password") || strings.Contains(rest, "ignored") {
				t.Errorf("got %q", p.stderr.String())
			}
		})
	}
}

func TestFlagsVariablesAndTheConfigFileWinOverProperties(t *testing.T) {
	t.Setenv("ALPA_SASL_PASSWORD", password)
	t.Setenv("ALPA_SASL_USERNAME", user)
	v := visit(t, at(secured(t).sasl), trusting(t, rootIssuer), []string{"--config", writeFile(t, "alpa.yaml", "sasl-mechanism: SCRAM-SHA-256\ntls: true")},
		withProperties(t, "bootstrap.servers="+freeAddress(), "security.protocol=SASL_PLAINTEXT", "ssl.ca.location=missing.pem",
			"sasl.mechanisms=GSSAPI", "sasl.username=nobody", "sasl.password="+wrongPassword))
	v.send("+ 1 2").succeeds()
	v.start("", "run", "--help").succeeds()
}

// startFake starts an embedded broker for one test.
func startFake(t *testing.T, options ...kfake.Opt) string {
	cluster, err := kfake.NewCluster(append(options, kfake.NumBrokers(1))...)
	must(t, err)
	t.Cleanup(cluster.Close)
	return cluster.ListenAddrs()[0]
}

func TestARefusedLoginIsOneLineWithCauseAndRemedy(t *testing.T) {
	t.Parallel()
	l, trust := secured(t), trusting(t, rootIssuer)
	endpoint := newTokenEndpoint(t, time.Hour)
	serving := func(id *identity) []string { return at(startFake(t, kfake.TLS(&tls.Config{Certificates: id.pair()}))) }
	anyName := withProperties(t, "ssl.endpoint.identification.algorithm=")
	for name, c := range map[string]struct {
		flags         [][]string
		cause, remedy string
	}{
		"wrong PLAIN password":   {[][]string{at(l.sasl), trust, loggingIn(t, "PLAIN", user, wrongPassword)}, "refuses the PLAIN login", "password is wrong"},
		"wrong SCRAM password":   {[][]string{at(l.sasl), trust, loggingIn(t, "SCRAM-SHA-512", user, wrongPassword)}, "refuses the SCRAM-SHA-512 login", "password is wrong"},
		"unknown user":           {[][]string{at(l.sasl), trust, loggingIn(t, "SCRAM-SHA-256", "nobody", password)}, "refuses the SCRAM-SHA-256 login", "user name"},
		"wrong client secret":    {[][]string{at(l.sasl), trust, endpoint.flags(t, wrongPassword)}, "status 401 (invalid_client)", "client secret"},
		"untrusted endpoint":     {[][]string{at(l.brief), endpoint.flags(t, password)}, "token endpoint " + endpoint.url + " is not trusted", "--tls-ca"},
		"expired token":          {[][]string{at(l.brief), {"--oauth-token-file", writeFile(t, "token", newToken(-time.Hour))}}, "refuses the token (invalid_token)", "expired"},
		"mechanism not enabled":  {[][]string{at(l.brief), loggingIn(t, "SCRAM-SHA-512", user, password)}, "has not enabled SCRAM-SHA-512", "OAUTHBEARER"},
		"untrusted certificate":  {[][]string{at(l.tls), trusting(t, otherIssuer)}, "is not trusted", `--tls-ca the certificate of its issuer, "CN=Test Root"`},
		"system's issuers":       {[][]string{at(l.tls), {"--tls"}}, "is not trusted", "--tls-ca"},
		"any name, untrusted":    {[][]string{at(l.tls), trusting(t, otherIssuer), anyName}, "is not trusted", "--tls-ca"},
		"wrong host name":        {[][]string{at(strings.Replace(l.tls, "127.0.0.1", "localhost", 1)), trust}, "is for kafka.test, 127.0.0.1, not for the host name localhost", "--tls-server-name"},
		"no host name":           {[][]string{serving(clientIdentity), trust}, "names no host", "subject alternative name"},
		"expired broker":         {[][]string{serving(newIdentity(rootIssuer, "old", hasExpired)), trust}, "is valid only from", "renew it"},
		"no client certificate":  {[][]string{at(l.mutual), trust}, "wants a client certificate", "--tls-cert"},
		"foreign client":         {[][]string{at(l.mutual), trust, showing(t, newIdentity(otherIssuer, "eve"))}, `refuses the client certificate "CN=eve"`, "an issuer that the broker trusts"},
		"expired client":         {[][]string{at(l.mutual), trust, showing(t, newIdentity(rootIssuer, "alpa", hasExpired))}, "is valid only from", "renew it"},
		"plain text against TLS": {[][]string{at(l.tls)}, "takes TLS, not plain text", "--tls"},
		"SASL without TLS":       {[][]string{at(l.sasl), loggingIn(t, "PLAIN", user, password)}, "takes TLS, not plain text", "--tls"},
		"TLS against plain text": {[][]string{at(l.plain), trust}, "takes plain text, not TLS", "leave out the TLS settings"},
		"no login against SASL":  {[][]string{at(l.brief)}, "wants a SASL login", "PLAIN"},
		"TLS alone against SASL": {[][]string{at(l.sasl), trust}, "wants a SASL login", "SCRAM-SHA-512"},
		"login against none":     {[][]string{at(l.plain), loggingIn(t, "PLAIN", user, password)}, "takes no SASL login", "leave out the SASL settings"},
		"password for a path":    {[][]string{at(l.brief), {"--sasl-mechanism=PLAIN", "--sasl-username=alice", "--sasl-password-file", password}}, "--sasl-password-file names cannot be read", "path"},
		"malformed properties":   {[][]string{at(l.brief), withProperties(t, "sasl.password=", wrongPassword)}, "line 2 is not of the form key=value", "mend it"},
	} {
		t.Run(name, func(t *testing.T) {
			v := visit(t, c.flags...)
			for _, p := range []*process{v.run(), v.check(), v.send("+ 1 2"), v.replay()} {
				if p.failsWith(1, c.cause, c.remedy); strings.Count(p.stderr.String(), "\n") != 1 {
					t.Error("more than one line")
				}
			}
		})
	}
}

func TestTheHostNameCheckCanBeRedirectedOrDropped(t *testing.T) {
	t.Parallel()
	named := newIdentity(rootIssuer, "broker", func(c *x509.Certificate) { c.DNSNames = []string{"kafka.test"} })
	broker := at(startFake(t, kfake.TLS(&tls.Config{Certificates: named.pair()})))
	visit(t, broker, trusting(t, rootIssuer), []string{"--tls-server-name", "kafka.test"}).send("+ 1 2").succeeds()
	visit(t, broker, trusting(t, rootIssuer), withProperties(t, "ssl.endpoint.identification.algorithm=")).send("+ 1 2").succeeds()
	visit(t, broker, withProperties(t, "security.protocol=ssl", "enable.ssl.certificate.verification=false")).send("+ 1 2").succeeds().says("anyone can pose")
}

// feed has the worker commit one record after another until done, and returns how many.
func feed(v *visitor, worker *process, done func() bool) (records int) {
	for before := int(worker.metric(appliedRecords)); !done(); worker.awaitApplied(before + records) {
		v.send(fmt.Sprintf("+ %d %d", records, records+1)).succeeds()
		records++
	}
	return records
}

func TestExpiringSessionsAreRenewedUnnoticed(t *testing.T) {
	t.Parallel()
	l, endpoint := secured(t), newTokenEndpoint(t, 2*sessionLifetime)
	for name, login := range map[string][]string{
		"by the broker's limit": loggingIn(t, "PLAIN", user, password),
		"with the token":        append(endpoint.flags(t, password), "--tls=false", "--tls-ca", writeFile(t, "ca.pem", rootIssuer.certPEM())),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sender := visit(t, at(l.brief), []string{"--oauth-token-file", writeFile(t, "token", newToken(time.Hour))})
			sender.send("+ a b").succeeds()
			v := visit(t, at(l.brief), login)
			v.input = sender.input
			worker := v.run().awaitApplied(1)
			began := time.Now()
			records := 1 + feed(sender, worker, func() bool { return time.Since(began) > 2*sessionLifetime })
			worker.stop()
			if worker.says(fmt.Sprintf(" records=%d ", records)); strings.Contains(worker.stderr.String(), "level=WARN") {
				t.Error("the worker warned")
			}
			if l.server != nil && strings.Contains(l.server.log.String(), expiredSessionLog) {
				t.Error("the broker hung up on a request")
			}
		})
	}
}

// replaceFile rotates a file in one step, as Kubernetes does.
func replaceFile(t *testing.T, path, text string) {
	must(t, os.Rename(writeFile(t, "new", text), path))
}

func TestALoginThatFailsLaterIsAnOutageUntilTheSecretIsRotated(t *testing.T) {
	t.Parallel()
	l := secured(t)
	for name, c := range map[string]struct {
		flags            []string
		good, bad, cause string
	}{
		"password": {[]string{"--sasl-mechanism=PLAIN", "--sasl-username=alice", "--sasl-password-file"}, password, wrongPassword, "refuses the PLAIN login"},
		"token":    {[]string{"--oauth-token-file"}, newToken(time.Hour), newToken(-time.Hour), "refuses the token"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := writeFile(t, "secret", c.good)
			v := visit(t, at(l.brief), c.flags, []string{path})
			v.send("+ 1 2").succeeds()
			worker := v.run().awaitApplied(1).awaitReadiness(http.StatusOK)
			replaceFile(t, path, c.bad)
			worker.await("the cause in /readyz", func() bool {
				status, body := worker.get("/readyz")
				return status == http.StatusServiceUnavailable && strings.Contains(body, c.cause)
			})
			for _, route := range []string{"/", "/readyz", "/healthz", "/metrics"} {
				_, body := worker.get(route)
				keepsSecrets(t, body)
			}
			replaceFile(t, path, c.good)
			v.send("+ 2 3").succeeds()
			worker.awaitApplied(2).awaitReadiness(http.StatusOK).stop()
		})
	}
}

func TestNewConnectionsShowARotatedCertificate(t *testing.T) {
	t.Parallel()
	var rotated atomic.Bool
	address := startFake(t, kfake.EnableSASL(), kfake.Superuser("PLAIN", user, password), kfake.BrokerConfigs(map[string]string{"connections.max.reauth.ms": "300"}),
		kfake.TLS(&tls.Config{
			Certificates: brokerIdentity.pair(), ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: rootIssuer.pool(),
			VerifyConnection: func(state tls.ConnectionState) error {
				rotated.CompareAndSwap(false, state.PeerCertificates[0].Subject.CommonName == "next")
				return nil
			},
		}))
	path := writeFile(t, "client.pem", clientIdentity.keyPEM()+clientIdentity.certPEM())
	v := visit(t, at(address), trusting(t, rootIssuer), loggingIn(t, "PLAIN", user, password), []string{"--tls-cert", path})
	v.send("+ 1 2").succeeds()
	worker := v.run().awaitApplied(1)
	next := newIdentity(middleIssuer, "next")
	replaceFile(t, path, next.keyPEM()+next.certPEM())
	worker.await("the new certificate", rotated.Load).stop()
}
