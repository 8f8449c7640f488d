package integration

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
)

var (
	program string // the built alpa
	brokers string
	scratch string // a folder that outlives single tests
)

func TestMain(m *testing.M) {
	if err := setUpAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func setUpAndRun(m *testing.M) (err error) {
	if scratch, err = os.MkdirTemp("", "alpa-integration-"); err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	program = filepath.Join(scratch, "alpa")
	if out, err := exec.Command("go", "build", "-o", program, "../cmd/alpa").CombinedOutput(); err != nil {
		return fmt.Errorf("building alpa: %w\n%s", err, out)
	}
	if libs := os.Getenv("KAFKA_LIBS"); libs != "" {
		brokers = freeAddress()
		server, err := startKafka(libs, brokers, nil, "")
		if err != nil {
			return err
		}
		defer server.stop()
	} else {
		cluster, err := kfake.NewCluster(kfake.NumBrokers(3), kfake.GroupMinSessionTimeout(time.Second/2))
		if err != nil {
			return err
		}
		defer cluster.Close()
		brokers = strings.Join(cluster.ListenAddrs(), ",")
	}
	defer stopSecured()
	m.Run()
	return nil
}

func freeAddress() string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

const kafkaProperties = `process.roles=broker,controller
node.id=1
controller.quorum.voters=1@%[2]s
listeners=%[1]s,CONTROLLER://%[2]s
advertised.listeners=%[1]s
controller.listener.names=CONTROLLER
log.dirs=kafka-log
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
auto.create.topics.enable=false
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=500
`

// kafkaServer is a running Apache Kafka broker.
type kafkaServer struct {
	process *os.Process
	exited  chan struct{}
	log     syncBuffer
}

func (s *kafkaServer) stop() {
	_ = s.process.Kill()
	<-s.exited
}

// startKafka starts one broker with a plain listener at the address, and any further listeners and properties.
func startKafka(libs, address string, listeners []string, properties string, javaFlags ...string) (*kafkaServer, error) {
	dir, err := os.MkdirTemp(scratch, "kafka-")
	if err != nil {
		return nil, err
	}
	properties = fmt.Sprintf(kafkaProperties, strings.Join(append(listeners, "PLAINTEXT://"+address), ","), freeAddress()) + properties
	if err := os.WriteFile(filepath.Join(dir, "server.properties"), []byte(properties), 0o600); err != nil {
		return nil, err
	}
	java := func(args ...string) *exec.Cmd {
		cmd := exec.Command("java", slices.Concat(javaFlags, []string{"-Xmx1g", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", "-cp", filepath.Join(libs, "*")}, args)...)
		cmd.Dir = dir
		return cmd
	}
	if out, err := java("kafka.tools.StorageTool", "format", "-t", "YWxwYS10ZXN0LWJyb2tlcg", "-c", "server.properties").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("formatting Kafka's storage: %w\n%s", err, out)
	}
	server, cmd := &kafkaServer{exited: make(chan struct{})}, java("kafka.Kafka", "server.properties")
	cmd.Stdout, cmd.Stderr = &server.log, &server.log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	server.process = cmd.Process
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	go func() {
		_ = cmd.Wait()
		cancel()
		close(server.exited)
	}()
	if err := awaitBroker(ctx, kgo.SeedBrokers(address)); err != nil {
		server.stop()
		return nil, fmt.Errorf("the broker did not start (%w):\n%s", err, server.log.String())
	}
	return server, nil
}

func awaitBroker(ctx context.Context, options ...kgo.Opt) error {
	client, err := kgo.NewClient(options...)
	if err != nil {
		return err
	}
	defer client.Close()
	for tick := time.Tick(100 * time.Millisecond); ; <-tick {
		if err := client.Ping(ctx); err == nil || ctx.Err() != nil {
			return err
		}
	}
}
