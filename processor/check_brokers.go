package processor

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"sync"
	"time"

	"example.com/alpa/processor/internal/broker"
)

func (c *checkup) checkBrokers(ctx context.Context) {
	c.section("Brokers")
	var err error
	if c.nodes, err = c.client.Nodes(ctx); !c.passes(err) {
		return
	}
	attempts := c.tryAddresses(ctx)
	for _, node := range c.nodes {
		switch a := attempts[node.Address]; {
		case a.err == nil:
			c.ok("broker %d answers at %s %s", node.ID, node.Address, c.config.Cluster.manner())
		case a.refused:
			c.fail("broker %d: %v", node.ID, a.err)
		default:
			c.fail("broker %d advertises %s, which does not answer from here (%v): mend its advertised.listeners, or the way to it", node.ID, node.Address, a.err)
		}
	}
	for _, node := range c.nodes {
		delete(attempts, node.Address)
	}
	for _, address := range slices.Sorted(maps.Keys(attempts)) {
		if err := attempts[address].err; err != nil {
			c.warn("%s of --brokers is of no use (%v): the others will do", address, err)
		}
	}
}

type attempt struct {
	refused bool
	err     error
}

// tryAddresses tries those that were given and those that are advertised, all at once.
func (c *checkup) tryAddresses(ctx context.Context) map[string]*attempt {
	addresses := c.config.Cluster.config().Brokers
	for _, node := range c.nodes {
		addresses = append(addresses, node.Address)
	}
	attempts := map[string]*attempt{}
	var tries sync.WaitGroup
	for _, address := range slices.Compact(slices.Sorted(slices.Values(addresses))) {
		a := new(attempt)
		attempts[address] = a
		tries.Go(func() { a.refused, a.err = c.client.Try(ctx, address) })
	}
	tries.Wait()
	return attempts
}

func (c Cluster) manner() string {
	manner := "in plain text"
	if c.TLS != nil {
		manner = "over TLS"
	}
	if c.SASL != nil {
		manner += ", and takes the " + c.SASL.Name() + " login"
	}
	return manner
}

// checkBrokerSettings goes as far as the ACLs allow: a worker needs none on the cluster.
func (c *checkup) checkBrokerSettings(ctx context.Context) {
	settings, err := c.client.NodeSettings(ctx, c.nodes[0])
	if !c.passes(err) {
		return
	}
	const usualLeast, usualMost = 6 * time.Second, 30 * time.Minute
	least, errLeast := time.ParseDuration(settings["group.min.session.timeout.ms"] + "ms")
	most, errMost := time.ParseDuration(settings["group.max.session.timeout.ms"] + "ms")
	switch lease, known := c.config.LeaseTimeout, errLeast == nil && errMost == nil; {
	case known && (lease < least || lease > most):
		c.fail("the brokers refuse a lease of %v: choose a --lease-timeout from %v to %v", lease, least, most)
	case !known && (lease < usualLeast || lease > usualMost):
		c.warn("brokers usually refuse a lease of %v: see that their group.min.session.timeout.ms and group.max.session.timeout.ms allow it", lease)
	}
	for _, internal := range [][2]string{{"__consumer_offsets", "offsets.topic.replication.factor"}, {"__transaction_state", "transaction.state.log.replication.factor"}} {
		topic, setting := internal[0], internal[1]
		if replicas, _ := strconv.Atoi(settings[setting]); replicas > len(c.nodes) {
			if _, err := c.client.Describe(ctx, topic); errors.Is(err, broker.ErrNoTopic) {
				c.fail("Kafka cannot create its topic %s with %s=%d on %s: lower that setting, or add brokers", topic, setting, replicas, counted(len(c.nodes), "broker"))
			}
		}
	}
}
