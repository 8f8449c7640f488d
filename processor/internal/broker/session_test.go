package broker

import (
	"fmt"
	"io"
	"net"
	"testing"
	"time"

	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// expiringListener hangs up on a request that comes after the session's end, as Kafka does and the embedded broker does not.
type expiringListener struct {
	net.Listener
	lifetime time.Duration
}

type expiringConn struct {
	net.Conn
	end time.Time
}

func (l expiringListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return expiringConn{conn, time.Now().Add(l.lifetime)}, err
}

func (c expiringConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if time.Now().After(c.end) {
		return 0, io.EOF
	}
	return n, err
}

func TestNoRequestFailsWhenSessionsExpire(t *testing.T) {
	const lifetime = 1500 * time.Millisecond
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.EnableSASL(), kfake.Superuser("PLAIN", "user", "password"),
		kfake.BrokerConfigs(map[string]string{"connections.max.reauth.ms": fmt.Sprint(lifetime.Milliseconds())}),
		kfake.ListenFn(func(network, address string) (net.Listener, error) {
			listener, err := net.Listen(network, address)
			return expiringListener{listener, lifetime}, err
		}))
	if err != nil {
		t.Fatal(err)
	}
	defer cluster.Close()
	c, err := Connect(t.Context(), Config{Brokers: cluster.ListenAddrs(), SASL: plain.Mechanism{Username: "user", Password: "password"}})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	for tick := time.Tick(10 * time.Millisecond); time.Since(c.connected) < 2*lifetime; <-tick {
		if _, err := call[*kmsg.MetadataResponse](t.Context(), c, anyBroker, kmsg.NewPtrMetadataRequest()); err != nil {
			t.Fatal(err)
		}
	}
}
