package broker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"

	"example.com/alpa/processor/internal/clock"
)

const (
	// Most retries are for a transaction that is still being completed, which takes about this long.
	firstBackoff = time.Millisecond
	mostBackoff  = 500 * time.Millisecond
	outageAfter  = 2 * time.Second
	// A broker whose handler throws says only "unknown". After a race that passes; after a bug, waiting would hide it.
	mostUnknownErrors = 30
)

// route names who must serve a request: a partition's leader, a coordinator, or with no name any broker.
type route struct {
	name      string
	partition int32 // or one of the two below
}

const (
	groupCoordinator       = -1
	transactionCoordinator = -2
)

func (p Partition) leader() route { return route{p.Topic, p.Index} }

// errorOf turns a code into an error, or 0 into nil.
func errorOf(code int16) error {
	if code == 0 {
		return nil
	}
	return kafka.Error(code)
}

func retriable(err error) bool {
	var code kafka.Error
	return isUnanswered(err) || errors.As(err, &code) &&
		(code.Temporary() || code == kafka.ConcurrentTransactions || code == kafka.BrokerNotAvailable || code == kafka.ReplicaNotAvailable || code == kafka.Unknown)
}

// retry calls attempt with the broker that serves the route, until that works or fails for good.
func (c *Client) retry(ctx context.Context, to route, attempt func(broker int32) error) error {
	start, inOutage, answered, unknownErrors := time.Now(), false, false, 0
	defer func() { c.noteEnd(inOutage, answered) }()
	for backoff := firstBackoff; ; backoff = min(backoff+backoff/2, mostBackoff) {
		broker, err := c.locate(ctx, to)
		if err == nil {
			err = attempt(broker)
		}
		if err == nil || !retriable(err) {
			answered = true
			return err
		}
		if errors.Is(err, kafka.Unknown) {
			if unknownErrors++; unknownErrors == mostUnknownErrors {
				answered = true
				return fmt.Errorf("the broker has failed %d times (%w): look for the cause in its log", unknownErrors, err)
			}
		}
		if !errors.Is(err, kafka.ConcurrentTransactions) {
			c.forget(to)
		}
		waited := time.Since(start)
		if isRefusal(err) {
			if c.config.Patience > 0 && waited > outageAfter {
				return err
			}
			backoff = mostBackoff // a burst of failed logins can lock an account
		}
		if c.config.Patience > 0 && waited > c.config.Patience {
			return fmt.Errorf("no success in %v (%w): check that the brokers are up and that their advertised addresses can be reached from here", c.config.Patience, err)
		}
		if !inOutage && waited > outageAfter && ctx.Err() == nil {
			inOutage = true
			c.noteFailing(err)
		}
		if !clock.Pause(ctx, backoff) {
			return context.Cause(ctx)
		}
	}
}

// noteFailing tells of an outage when the first request enters it.
func (c *Client) noteFailing(cause error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.failing++; c.failing == 1 && c.config.OnOutage != nil {
		c.outage = true
		c.config.OnOutage(cause)
	}
}

// noteEnd tells of its end at the first answer after the last request has left it, if only by being cancelled.
func (c *Client) noteEnd(wasFailing, answered bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if wasFailing {
		c.failing--
	}
	if c.outage && answered && c.failing == 0 {
		c.outage = false
		c.config.OnOutage(nil)
	}
}

func (c *Client) locate(ctx context.Context, to route) (int32, error) {
	if to.name == "" {
		return anyBroker, nil
	}
	if broker, known := c.knownRoute(to); known {
		return broker, nil
	}
	if to.partition >= 0 {
		return c.findLeader(ctx, to)
	}
	broker, err := c.findCoordinator(ctx, to)
	if err == nil {
		c.mutex.Lock()
		c.routes[to] = broker
		c.mutex.Unlock()
	}
	return broker, err
}

func (c *Client) knownRoute(to route) (broker int32, known bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	broker, known = c.routes[to]
	return broker, known
}

func (c *Client) forget(to route) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	delete(c.routes, to)
}

// findLeader shares one request among a topic's partitions, which tend to lose their leader together.
func (c *Client) findLeader(ctx context.Context, to route) (int32, error) {
	select {
	case <-ctx.Done():
		return 0, context.Cause(ctx)
	case lookup := <-c.lookups.DoChan(to.name, func() (any, error) { return c.metadata(ctx, to.name) }):
		if lookup.Err != nil {
			return 0, lookup.Err
		}
	}
	if broker, known := c.knownRoute(to); known {
		return broker, nil
	}
	return 0, kafka.LeaderNotAvailable
}

func (c *Client) noteLeaders(topic string, partitions []kmsg.MetadataResponseTopicPartition) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, p := range partitions {
		if p.Leader >= 0 {
			c.routes[route{topic, p.Partition}] = p.Leader
		}
	}
}

func (c *Client) findCoordinator(ctx context.Context, to route) (int32, error) {
	request := kmsg.NewPtrFindCoordinatorRequest()
	request.CoordinatorKey = to.name
	if to.partition == transactionCoordinator {
		request.CoordinatorType = 1
	}
	answer, err := call[*kmsg.FindCoordinatorResponse](ctx, c, anyBroker, request)
	if err != nil {
		return 0, err
	}
	return answer.NodeID, errorOf(answer.ErrorCode)
}

// ask retries a request until the broker on the route answers it without an error, which check finds.
func ask[R kmsg.Response](ctx context.Context, c *Client, to route, request kmsg.Request, check func(R) error) error {
	return c.retry(ctx, to, func(broker int32) error {
		answer, err := call[R](ctx, c, broker, request)
		if err != nil {
			return err
		}
		return check(answer)
	})
}

// errIncomplete is an answer that leaves out what was asked for.
var errIncomplete = unanswered{errors.New("the broker's answer is incomplete")}
