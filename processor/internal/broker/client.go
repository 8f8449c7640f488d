// Package broker speaks to Kafka over kafka-go's Transport, which pools the
// connections and follows the list of brokers.
//
// kafka-go's Reader delivers aborted records and its Writer has no transactions,
// and its message types stop short of topic ids and stable offsets. So requests
// are built with kmsg, and record batches are read and written here. It also ignores
// that sessions expire, so connections are opened and logged in here.
package broker

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/twmb/franz-go/pkg/kmsg"
	"golang.org/x/sync/singleflight"

	"example.com/alpa/processor/internal/clock"
)

const (
	clientID        = "alpa"
	requestTimeout  = 20 * time.Second
	connectPatience = 3 * time.Second
	anyBroker       = -1
)

// versions are the ranges that this package can use. The transactional calls stay
// below the versions that switch Kafka 4 to its second transaction protocol.
var versions = map[kmsg.Key]struct{ least, most int16 }{
	kmsg.Produce:            {7, 9},
	kmsg.Fetch:              {11, 13},
	kmsg.ListOffsets:        {2, 5},
	kmsg.Metadata:           {8, 12},
	kmsg.OffsetFetch:        {7, 7},
	kmsg.FindCoordinator:    {1, 3},
	kmsg.CreateTopics:       {4, 5},
	kmsg.DescribeConfigs:    {1, 4},
	kmsg.CreatePartitions:   {0, 3},
	kmsg.DeleteRecords:      {0, 2},
	kmsg.JoinGroup:          {5, 7},
	kmsg.SyncGroup:          {3, 5},
	kmsg.Heartbeat:          {3, 4},
	kmsg.DescribeGroups:     {4, 5},
	kmsg.LeaveGroup:         {3, 4},
	kmsg.InitProducerID:     {3, 4},
	kmsg.AddPartitionsToTxn: {0, 3},
	kmsg.AddOffsetsToTxn:    {0, 3},
	kmsg.TxnOffsetCommit:    {0, 3},
	kmsg.EndTxn:             {0, 3},
}

// Config says where a cluster is, how to log in and how long to wait for it.
type Config struct {
	Brokers []string
	TLS     func() (*tls.Config, error) // nil for plain text
	SASL    sasl.Mechanism              // nil for no login
	// Patience is how long a request is retried; 0 is until its context ends.
	Patience time.Duration
	// OnOutage, if set, gets the cause when requests have been failing for a while, and nil when they work again.
	OnOutage func(error)
}

// Client is safe for concurrent use.
type Client struct {
	config    Config
	address   net.Addr
	transport *kafka.Transport
	versions  map[int16]int16
	connected time.Time
	lookups   singleflight.Group // of a topic's leaders

	mutex   sync.Mutex
	routes  map[route]int32 // the broker last known to serve each
	failing int             // requests that are in an outage
	outage  bool            // OnOutage was last told of one
}

// Connect returns a client once a broker has answered.
func Connect(ctx context.Context, config Config) (*Client, error) {
	c := &Client{
		config:  config,
		address: kafka.TCP(config.Brokers...),
		// Leaders are looked up here, so the transport needs the list of brokers alone.
		transport: &kafka.Transport{
			ClientID: clientID, MetadataTopics: []string{}, MetadataTTL: 3 * time.Second, Dial: config.dial, DialTimeout: requestTimeout,
		},
		versions: map[int16]int16{},
		routes:   map[route]int32{},
	}
	if err := c.negotiate(ctx); err != nil {
		c.Close()
		return nil, err
	}
	c.connected = time.Now()
	return c, nil
}

func (c *Client) negotiate(ctx context.Context) error {
	brokers := strings.Join(c.config.Brokers, ",")
	start := time.Now()
	answer, err := c.config.reachAny(ctx)
	for ; err != nil; answer, err = c.config.reachAny(ctx) {
		if isRefusal(err) {
			return err
		}
		if time.Since(start) > connectPatience || !clock.Pause(ctx, connectPatience/10) {
			return fmt.Errorf("no Kafka broker answers at %s (%w): check --brokers, and that the listener is up", brokers, err)
		}
	}
	offered := map[int16]kmsg.ApiVersionsResponseApiKey{}
	for _, api := range answer.ApiKeys {
		offered[api.ApiKey] = api
	}
	for key, usable := range versions {
		api, found := offered[int16(key)]
		version := min(api.MaxVersion, usable.most)
		if !found || version < max(api.MinVersion, usable.least) {
			return fmt.Errorf("the broker at %s lacks versions %d to %d of %s: use Kafka 3.9 or 4", brokers, usable.least, usable.most, key.Name())
		}
		c.versions[int16(key)] = version
	}
	return nil
}

// Close releases the connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }
