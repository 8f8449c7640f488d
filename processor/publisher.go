package processor

import (
	"context"
	"fmt"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// publisher writes a replay's results to topics like a worker's, once each and in order, but with no transaction.
type publisher struct {
	ctx      context.Context
	client   *broker.Client
	producer *broker.Producer
	pending  *transaction
}

func newPublisher(ctx context.Context, r *Replay) (*publisher, error) {
	name := r.PublishAs
	if !legalAppID.MatchString(name) {
		return nil, fmt.Errorf("%.50q cannot name a topic: use up to 200 letters, digits, '-', '_' and '.'", name)
	}
	client, err := broker.Connect(ctx, r.PublishTo.commandConfig())
	if err != nil {
		return nil, err
	}
	p := &publisher{ctx: ctx, client: client}
	if err = p.prepareTopics(&Config{AppID: name, Partitions: 1, CloudEvents: r.CloudEvents}); err == nil {
		p.producer, err = client.NewProducer(ctx, "")
	}
	if err != nil {
		client.Close()
		return nil, err
	}
	return p, nil
}

// prepareTopics refuses topics with other results, since their subscribers would get a mix of two.
func (p *publisher) prepareTopics(c *Config) (err error) {
	if _, err := p.client.Describe(p.ctx, c.AppID+stateSuffix); err == nil {
		return fmt.Errorf("%q is an application, whose topics only its workers may write: publish under another name", c.AppID)
	}
	t := new(topics)
	for _, want := range t.own(c) {
		if want.place != &t.memberships && want.place != &t.communities {
			continue
		}
		if *want.place, err = p.client.Ensure(p.ctx, want.Topic, 0); err != nil {
			return err
		}
		if used, err := holds(p.ctx, p.client, *want.place, p.client.StableEnd, func(*broker.Record) bool { return true }); err != nil {
			return err
		} else if used {
			return fmt.Errorf("topic %s already has results: publish under another name, or delete both of this one's topics", want.Name)
		}
	}
	p.pending = newTransaction(t, c)
	return nil
}

func (p *publisher) publish(steps []alpa.Step) error {
	if p.pending.publish(steps); p.pending.size() < mostPendingBytes {
		return nil
	}
	return p.flush()
}

func (p *publisher) flush() error {
	return p.producer.Write(p.ctx, p.pending.communities, p.pending.memberships)
}

func (p *publisher) close() { p.client.Close() }
