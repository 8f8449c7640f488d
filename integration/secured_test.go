package integration

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl/plain"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

const (
	user = "alice" // may do anything
	// Every secret has the mark, which no output may have.
	secretMark    = "s3cr3t"
	password      = secretMark + ` "é\+=,`
	wrongPassword = secretMark + "-wrong"
	storePassword = secretMark + "-store"

	sessionLifetime = 3 * time.Second
)

// securedListeners are those of one Apache Kafka broker, or as many embedded brokers.
type securedListeners struct {
	plain, tls, mutual string
	sasl               string       // over TLS, with all mechanisms
	brief              string       // in plain text, with PLAIN and OAUTHBEARER, and with sessions that expire
	admin              *kadm.Client // of the broker behind sasl
	server             *kafkaServer // nil if embedded
}

var (
	stops        []func()
	startSecured = sync.OnceValues(func() (*securedListeners, error) {
		if libs := os.Getenv("KAFKA_LIBS"); libs != "" {
			return startSecuredKafka(libs)
		}
		return startSecuredFakes(), nil
	})
)

func secured(t *testing.T) *securedListeners {
	listeners, err := startSecured()
	must(t, err)
	return listeners
}

func stopSecured() {
	for _, stop := range slices.Backward(stops) {
		stop()
	}
}

func (l *securedListeners) connectAdmin(options ...kgo.Opt) {
	l.admin = kadm.NewClient(sure(kgo.NewClient(append(options, kgo.MetadataMinAge(10*time.Millisecond))...)))
	stops = append(stops, l.admin.Close)
}

const securedProperties = `listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,TLS:SSL,MUTUAL:SSL,SASL:SASL_SSL,BRIEF:SASL_PLAINTEXT
num.network.threads=1
authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
super.users=User:ANONYMOUS;User:alice;User:CN=alpa
ssl.keystore.type=PEM
ssl.keystore.location=%[1]s/broker.pem
ssl.truststore.type=PEM
ssl.truststore.location=%[1]s/root.pem
listener.name.mutual.ssl.client.auth=required
listener.name.sasl.sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER
listener.name.sasl.plain.sasl.jaas.config=%[2]s
listener.name.sasl.oauthbearer.sasl.jaas.config=%[3]s
listener.name.sasl.scram-sha-256.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
listener.name.sasl.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
listener.name.brief.sasl.enabled.mechanisms=PLAIN,OAUTHBEARER
listener.name.brief.plain.sasl.jaas.config=%[2]s
listener.name.brief.oauthbearer.sasl.jaas.config=%[3]s
listener.name.brief.plain.connections.max.reauth.ms=%[4]d
listener.name.brief.oauthbearer.connections.max.reauth.ms=%[4]d
`

// jaasPassword is the password as a Java properties file has it: escaped once for JAAS, and once for the file.
var jaasPassword = strings.NewReplacer(`"`, `\\"`, `\`, `\\\\`, "é", `\u00e9`).Replace(password)

// expiredSessionLog is what the broker logs when it hangs up on a request that came too late.
const expiredSessionLog = "Disconnecting expired channel"

func startSecuredKafka(libs string) (l *securedListeners, err error) {
	for name, text := range map[string]string{"broker.pem": brokerIdentity.keyPEM() + brokerIdentity.certPEM(), "root.pem": rootIssuer.certPEM()} {
		if err := os.WriteFile(filepath.Join(scratch, name), []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	l = &securedListeners{plain: freeAddress(), tls: freeAddress(), mutual: freeAddress(), sasl: freeAddress(), brief: freeAddress()}
	l.server, err = startKafka(libs, l.plain, []string{"TLS://" + l.tls, "MUTUAL://" + l.mutual, "SASL://" + l.sasl, "BRIEF://" + l.brief},
		fmt.Sprintf(securedProperties, scratch,
			`org.apache.kafka.common.security.plain.PlainLoginModule required user_alice="`+jaasPassword+`";`,
			`org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";`,
			sessionLifetime.Milliseconds()),
		"-XX:TieredStopAtLevel=1", "-Dorg.slf4j.simpleLogger.log.kafka.network.Processor=debug")
	if err != nil {
		return nil, err
	}
	stops = append(stops, l.server.stop)
	l.connectAdmin(kgo.SeedBrokers(l.plain))
	return l, errors.Join(l.addUser(user, kadm.ScramSha256), l.addUser(user, kadm.ScramSha512))
}

// addUser returns once the user can log in.
func (l *securedListeners) addUser(name string, mechanism kadm.ScramMechanism) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	added, err := l.admin.AlterUserSCRAMs(ctx, nil, []kadm.UpsertSCRAM{{User: name, Mechanism: mechanism, Iterations: 4096, Password: password}})
	if err := errors.Join(err, added.Error()); err != nil {
		return err
	}
	login := scram.Auth{User: name, Pass: password}.AsSha512Mechanism()
	if mechanism == kadm.ScramSha256 {
		login = scram.Auth{User: name, Pass: password}.AsSha256Mechanism()
	}
	return awaitBroker(ctx, kgo.SeedBrokers(l.sasl), kgo.DialTLSConfig(&tls.Config{RootCAs: rootIssuer.pool()}), kgo.SASL(login))
}

func startSecuredFakes() *securedListeners {
	listen := func(mechanisms []string, options ...kfake.Opt) string {
		if mechanisms != nil {
			options = append(options, kfake.EnableSASL(), kfake.EnableACLs(),
				kfake.Superuser("PLAIN", user, password), kfake.Superuser("SCRAM-SHA-256", user, password), kfake.Superuser("SCRAM-SHA-512", user, password))
		}
		cluster := sure(kfake.NewCluster(append(options, kfake.NumBrokers(1), kfake.GroupMinSessionTimeout(time.Second/2))...))
		enableMechanisms(cluster, mechanisms)
		stops = append(stops, cluster.Close)
		return cluster.ListenAddrs()[0]
	}
	encrypted := kfake.TLS(&tls.Config{Certificates: brokerIdentity.pair()})
	l := &securedListeners{
		plain:  listen(nil),
		tls:    listen(nil, encrypted),
		mutual: listen(nil, kfake.TLS(&tls.Config{Certificates: brokerIdentity.pair(), ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: rootIssuer.pool()})),
		sasl:   listen([]string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER"}, encrypted),
		brief:  listen([]string{"PLAIN", "OAUTHBEARER"}, kfake.BrokerConfigs(map[string]string{"connections.max.reauth.ms": fmt.Sprint(sessionLifetime.Milliseconds())})),
	}
	l.connectAdmin(kgo.SeedBrokers(l.sasl), kgo.DialTLSConfig(&tls.Config{RootCAs: rootIssuer.pool()}), kgo.SASL(plain.Auth{User: user, Pass: password}.AsMechanism()))
	return l
}

// enableMechanisms makes the embedded broker answer a handshake as Kafka does. It has no OAUTHBEARER, so a live token becomes a PLAIN login.
func enableMechanisms(cluster *kfake.Cluster, mechanisms []string) {
	cluster.ControlKey(int16(kmsg.SASLHandshake), func(r kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		request, answer := r.(*kmsg.SASLHandshakeRequest), r.ResponseKind().(*kmsg.SASLHandshakeResponse)
		switch {
		case mechanisms == nil:
			answer.ErrorCode = kerr.IllegalSaslState.Code
		case !slices.Contains(mechanisms, request.Mechanism):
			answer.ErrorCode, answer.SupportedMechanisms = kerr.UnsupportedSaslMechanism.Code, mechanisms
		case request.Mechanism == "OAUTHBEARER":
			request.Mechanism = "PLAIN"
		}
		return answer, nil, answer.ErrorCode != 0
	})
	cluster.ControlKey(int16(kmsg.SASLAuthenticate), func(r kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		request, answer := r.(*kmsg.SASLAuthenticateRequest), r.ResponseKind().(*kmsg.SASLAuthenticateResponse)
		rest, isBearer := strings.CutPrefix(string(request.SASLAuthBytes), "n,,\x01auth=Bearer ")
		if isBearer && isLiveToken(rest) {
			request.SASLAuthBytes = []byte("\x00" + user + "\x00" + password)
		} else if isBearer {
			answer.SASLAuthBytes = []byte(`{"status":"invalid_token"}`)
		}
		return answer, nil, answer.SASLAuthBytes != nil
	})
}

// visitor runs commands with the flags that reach a listener, and checks that none of them shows a secret.
type visitor struct {
	t         *testing.T
	flags     []string
	id, input string
}

func visit(t *testing.T, flags ...[]string) *visitor {
	id := fmt.Sprint("guest", apps.Add(1))
	return &visitor{t, slices.Concat(flags...), id, "events-of-" + id}
}

func (v *visitor) start(stdin string, args ...string) *process {
	p := start(v.t, strings.NewReader(stdin), append(args, v.flags...)...)
	v.t.Cleanup(func() { keepsSecrets(v.t, p.stdout.String()+p.stderr.String()) })
	return p
}

func keepsSecrets(t *testing.T, output string) {
	t.Helper()
	if strings.Contains(output, secretMark) || strings.Contains(output, tokenHeader) || strings.Contains(output, "PRIVATE KEY") {
		t.Errorf("a secret shows in %q", output)
	}
}

func (v *visitor) send(lines ...string) *process {
	return v.start(strings.Join(lines, "\n"), "send", "-", "--topic", v.input)
}

func (v *visitor) run(flags ...string) *process {
	address := freeAddress()
	p := v.start("", append([]string{"run", "--input", v.input, "--app-id", v.id, "--state-dir", v.t.TempDir(), "--http", address}, flags...)...)
	p.http = address
	return p
}

func (v *visitor) check(flags ...string) *process {
	return v.start("", append([]string{"check", "--input", v.input, "--app-id", v.id, "--http", ""}, flags...)...)
}

func (v *visitor) replay() *process { return v.start("", "replay", "--input", v.input) }

func at(address string) []string { return []string{"--brokers", address} }

func trusting(t *testing.T, issuer *identity) []string {
	return []string{"--tls-ca", writeFile(t, "ca.pem", issuer.certPEM())}
}

func showing(t *testing.T, id *identity) []string {
	return []string{"--tls-cert", writeFile(t, "cert.pem", id.certPEM()), "--tls-key", writeFile(t, "key.pem", id.keyPEM())}
}

func loggingIn(t *testing.T, mechanism, name, secret string) []string {
	return []string{"--sasl-mechanism", mechanism, "--sasl-username", name, "--sasl-password-file", writeFile(t, "password", secret+"\n")}
}

func withProperties(t *testing.T, lines ...string) []string {
	return []string{"--client-properties", writeFile(t, "client.properties", strings.Join(lines, "\n")+"\n")}
}
