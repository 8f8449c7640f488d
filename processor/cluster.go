package processor

import (
	"crypto/tls"
	"net"
	"strings"

	"github.com/segmentio/kafka-go/sasl"

	"example.com/alpa/processor/internal/broker"
)

// Cluster says how to reach Kafka.
type Cluster struct {
	Brokers []string
	// TLS, if set, is called for each new connection, so that it can return certificates that were rotated.
	TLS func() (*tls.Config, error)
	// SASL, if set, logs each connection in. One whose session is about to expire is replaced.
	SASL sasl.Mechanism
}

func (c Cluster) config() broker.Config {
	config := broker.Config{TLS: c.TLS, SASL: c.SASL}
	for _, address := range c.Brokers {
		config.Brokers = append(config.Brokers, withPort(address))
	}
	return config
}

func withPort(address string) string {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return net.JoinHostPort(strings.Trim(address, "[]"), "9092")
	}
	return address
}

// commandConfig is for a command that someone is waiting for.
func (c Cluster) commandConfig() broker.Config {
	config := c.config()
	config.Patience = commandPatience
	return config
}
