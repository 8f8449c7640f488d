package integration

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
)

// Failures are noticed sooner than by default, so that a run has time for many.
const replicatedProperties = `process.roles=broker,controller
node.id=%d
controller.quorum.voters=%s
listeners=CLIENT://%s,PEER://%[4]s,CONTROLLER://%s
advertised.listeners=CLIENT://%s,PEER://%[4]s
listener.security.protocol.map=CLIENT:PLAINTEXT,PEER:PLAINTEXT,CONTROLLER:PLAINTEXT
inter.broker.listener.name=PEER
controller.listener.names=CONTROLLER
log.dirs=kafka-log
default.replication.factor=3
min.insync.replicas=2
offsets.topic.num.partitions=3
transaction.state.log.num.partitions=3
auto.create.topics.enable=false
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=500
broker.heartbeat.interval.ms=500
broker.session.timeout.ms=4000
replica.lag.time.max.ms=5000
log.cleaner.dedupe.buffer.size=4194304
`

// replica is one of three Apache Kafka brokers. Clients reach it through a wire that can be cut.
type replica struct {
	t         *testing.T
	libs, dir string
	wire      *wire
	server    *exec.Cmd
	errors    syncBuffer // of all its starts
}

var lastingAddresses sync.Map

// lastingAddress is given out once, and is below the ports that the system hands out, so that it stays free while its broker is down.
func lastingAddress() string {
	for {
		address := fmt.Sprint("127.0.0.1:", 12_000+rand.IntN(18_000))
		if _, given := lastingAddresses.LoadOrStore(address, nil); given {
			continue
		}
		if listener, err := net.Listen("tcp", address); err == nil {
			defer listener.Close()
			return address
		}
	}
}

func startReplicas(t *testing.T, libs string) (replicas []*replica, addresses string) {
	controllers := []string{lastingAddress(), lastingAddress(), lastingAddress()}
	voters := fmt.Sprintf("1@%s,2@%s,3@%s", controllers[0], controllers[1], controllers[2])
	for i, controller := range controllers {
		r := &replica{t: t, libs: libs, dir: t.TempDir(), wire: newWire(t, lastingAddress())}
		properties := fmt.Appendf(nil, replicatedProperties, i+1, voters, r.wire.target, lastingAddress(), controller, r.wire.Addr())
		must(t, os.WriteFile(filepath.Join(r.dir, "server.properties"), properties, 0o600))
		if out, err := r.java("kafka.tools.StorageTool", "format", "-t", "YWxwYS10ZXN0LWJyb2tlcg", "-c", "server.properties").CombinedOutput(); err != nil {
			t.Fatalf("formatting Kafka's storage: %v\n%s", err, out)
		}
		r.start()
		t.Cleanup(r.kill)
		replicas, addresses = append(replicas, r), addresses+","+r.wire.Addr().String()
	}
	return replicas, strings.TrimPrefix(addresses, ",")
}

func (r *replica) java(args ...string) *exec.Cmd {
	cmd := exec.Command("java", append([]string{
		"-Xmx700m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", filepath.Join(r.libs, "*"),
		"-Dorg.slf4j.simpleLogger.defaultLogLevel=error", "-Dorg.slf4j.simpleLogger.showDateTime=true", "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
	}, args...)...)
	cmd.Dir = r.dir
	return cmd
}

func (r *replica) start() {
	r.server = r.java("kafka.Kafka", "server.properties")
	r.server.Stderr = &r.errors
	must(r.t, r.server.Start())
}

func (r *replica) kill() {
	_ = r.server.Process.Kill()
	_ = r.server.Wait()
}

// inSync counts the replicas in sync of the partition that has fewest, or returns 0 if that cannot be told.
func inSync(t *testing.T, admin *kadm.Client) int {
	metadata, err := admin.Metadata(t.Context())
	if err != nil {
		return 0
	}
	fewest := len(metadata.Brokers)
	metadata.Topics.EachPartition(func(p kadm.PartitionDetail) { fewest = min(fewest, len(p.ISR)) })
	return fewest
}

// wire forwards connections to a broker.
type wire struct {
	net.Listener
	target string
	open   sync.Map // of connections
}

func newWire(t *testing.T, target string) *wire {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	w := &wire{Listener: listener, target: target}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go w.forward(conn)
		}
	}()
	return w
}

func (w *wire) forward(client net.Conn) {
	defer client.Close()
	server, err := net.Dial("tcp", w.target)
	if err != nil {
		return
	}
	w.open.Store(client, nil)
	defer w.open.Delete(client)
	go func() {
		defer server.Close()
		_, _ = io.Copy(server, client)
	}()
	_, _ = io.Copy(client, server)
}

// cut breaks every open connection, whatever is on its way.
func (w *wire) cut() {
	for conn := range w.open.Range {
		_ = conn.(net.Conn).Close()
	}
}
