package integration

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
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
		stop, err := startKafka(libs)
		if err != nil {
			return err
		}
		defer stop()
	} else {
		cluster, err := kfake.NewCluster(kfake.NumBrokers(3), kfake.GroupMinSessionTimeout(time.Second/2))
		if err != nil {
			return err
		}
		defer cluster.Close()
		brokers = strings.Join(cluster.ListenAddrs(), ",")
	}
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
listeners=PLAINTEXT://%[1]s,CONTROLLER://%[2]s
advertised.listeners=PLAINTEXT://%[1]s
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

// startKafka starts one Apache Kafka broker on loopback.
func startKafka(libs string) (stop func(), err error) {
	brokers = freeAddress()
	if err := os.WriteFile(filepath.Join(scratch, "server.properties"), fmt.Appendf(nil, kafkaProperties, brokers, freeAddress()), 0o600); err != nil {
		return nil, err
	}
	java := func(args ...string) *exec.Cmd {
		cmd := exec.Command("java", append([]string{"-Xmx1g", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", "-cp", filepath.Join(libs, "*")}, args...)...)
		cmd.Dir = scratch
		return cmd
	}
	if out, err := java("kafka.tools.StorageTool", "format", "-t", "YWxwYS10ZXN0LWJyb2tlcg", "-c", "server.properties").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("formatting Kafka's storage: %w\n%s", err, out)
	}
	var log syncBuffer
	server := java("kafka.Kafka", "server.properties")
	server.Stdout, server.Stderr = &log, &log
	if err := server.Start(); err != nil {
		return nil, err
	}
	stop = func() { _ = errors.Join(server.Process.Kill(), server.Wait()) }
	client, err := kgo.NewClient(kgo.SeedBrokers(brokers))
	if err != nil {
		stop()
		return nil, err
	}
	defer client.Close()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	for tick := time.Tick(100 * time.Millisecond); client.Ping(ctx) != nil; <-tick {
		if ctx.Err() != nil {
			stop()
			return nil, fmt.Errorf("the broker did not start:\n%s", log.String())
		}
	}
	return stop, nil
}
