package input

import (
	"errors"
	"fmt"
	"time"

	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
)

const (
	firstRegistryPause = 50 * time.Millisecond
	mostRegistryPause  = 2 * time.Second
)

// RegistryWait says how a lane outlasts an outage of the Schema Registry.
type RegistryWait struct {
	Patience time.Duration // 0 for no limit
	// OnOutage, if set, is told when a lane begins to wait, and returns what to call when it waits no more.
	OnOutage func(cause error) (over func(answered bool))
}

// MessageOf is valid as long as the record is.
func MessageOf(topic string, r *broker.Record) codec.Message {
	m := codec.Message{Topic: topic, Key: r.Key, Value: r.Value, Tombstone: r.NullValue}
	if r.Timestamp >= 0 {
		m.Time = time.UnixMilli(r.Timestamp)
	}
	if r.HasHeaders() {
		m.Headers = r
	}
	return m
}

// decodeMessage returns the decoder's verdict on a record, or a failure that ends the lane.
func (p *partitionReader) decodeMessage(r *broker.Record) (decoded codec.Record, verdict, failure error) {
	p.message = MessageOf(p.Partition.Topic, r)
	if decoded, verdict = p.decoder.DecodeMessage(p.merger.ctx, p.chunk.events, &p.message); verdict != nil {
		if outage, failed := errors.AsType[*codec.RegistryError](verdict); failed {
			return p.awaitRegistry(r, outage)
		}
	}
	return decoded, verdict, nil
}

func (p *partitionReader) awaitRegistry(r *broker.Record, outage *codec.RegistryError) (decoded codec.Record, verdict, failure error) {
	// The records before this one need not wait with it.
	ctx, wait := p.merger.ctx, p.merger.Registry
	if err := p.pass(); err != nil {
		return decoded, nil, err
	}
	if wait.OnOutage != nil && outage.Temporary && ctx.Err() == nil {
		over := wait.OnOutage(outage)
		defer func() { over(failure == nil) }()
	}
	for start, pause := time.Now(), firstRegistryPause; outage.Temporary; pause = min(2*pause, mostRegistryPause) {
		if wait.Patience > 0 && time.Since(start) > wait.Patience {
			return decoded, nil, fmt.Errorf("no answer from the Schema Registry in %v (%w): check --schema-registry, and that it is up", wait.Patience, outage)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return decoded, nil, ctx.Err()
		}
		var failed bool
		decoded, verdict = p.decoder.DecodeMessage(ctx, p.chunk.events, &p.message)
		if outage, failed = errors.AsType[*codec.RegistryError](verdict); !failed {
			return decoded, verdict, nil
		}
	}
	return decoded, nil, fmt.Errorf("%v offset %d: %w", p.Partition, r.Offset, outage)
}
