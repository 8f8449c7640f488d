package processor

import "example.com/alpa/processor/internal/broker"

// Cluster says how to reach Kafka.
type Cluster struct {
	Brokers []string
}

func (c Cluster) config() broker.Config { return broker.Config{Brokers: c.Brokers} }
