package broker

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	maxResponseBytes = 256 << 20
	leastReused      = 64 << 10
	// Any broker can answer a lookup, so a frozen one is not worth waiting for.
	lookupTimeout = 5 * time.Second
)

var formatter = kmsg.NewRequestFormatter(kmsg.FormatterClientID(clientID))

// spareRequests are the buffers of large requests that were answered. A checkpoint would otherwise leave its size in garbage.
var spareRequests sync.Pool

// exchange carries one request through the transport, which lends it a connection.
// It owns its bytes, because the transport may still use them after a timeout.
type exchange struct {
	key      protocol.ApiKey
	broker   int32
	request  []byte
	response []byte
}

func newExchange(broker int32, request kmsg.Request, version int16) *exchange {
	request.SetVersion(version)
	return &exchange{key: protocol.ApiKey(request.Key()), broker: broker, request: formatter.AppendRequest(roomFor(request), request, 0)}
}

// roomFor spares a large request the copies of a growing buffer.
func roomFor(request kmsg.Request) []byte {
	size := 256
	if produce, ok := request.(*kmsg.ProduceRequest); ok {
		for _, t := range produce.Topics {
			size += len(t.Topic)
			for _, p := range t.Partitions {
				size += 16 + len(p.Records)
			}
		}
	}
	if size >= leastReused {
		if spare, found := spareRequests.Get().(*[]byte); found && cap(*spare) >= size {
			return (*spare)[:0]
		}
		size += size / 4
	}
	return make([]byte, 0, size)
}

func (x *exchange) ApiKey() protocol.ApiKey { return x.key } //nolint:revive // kafka-go's spelling

func (x *exchange) Required(map[protocol.ApiKey]int16) bool { return true }

func (x *exchange) Broker(protocol.Cluster) (protocol.Broker, error) {
	return protocol.Broker{ID: x.broker}, nil
}

// RawExchange needs no correlation: a connection carries one request at a time and is closed on any error.
func (x *exchange) RawExchange(conn io.ReadWriter) (protocol.Message, error) {
	if _, err := conn.Write(x.request); err != nil {
		return nil, err
	}
	var header [8]byte // size and correlation id
	if _, err := io.ReadFull(conn, header[:]); err != nil {
		return nil, err
	}
	size := binary.BigEndian.Uint32(header[:])
	if size < 4 || size > maxResponseBytes {
		return nil, fmt.Errorf("an answer of %d bytes", size)
	}
	x.response = make([]byte, size-4)
	_, err := io.ReadFull(conn, x.response)
	return x, err
}

// unanswered is a request whose fate is unknown: the broker may have served it, or may still.
type unanswered struct{ error }

func (u unanswered) Unwrap() error { return u.error }

func isUnanswered(err error) bool { return errors.As(err, new(unanswered)) }

// call sends one request to one broker, once. Of the errors inside the answer, it returns only a missing ACL.
func call[R kmsg.Response](ctx context.Context, c *Client, broker int32, request kmsg.Request) (R, error) {
	if broker == anyBroker {
		return callWithin[R](ctx, c, broker, request, lookupTimeout)
	}
	return callWithin[R](ctx, c, broker, request, requestTimeout)
}

func callWithin[R kmsg.Response](ctx context.Context, c *Client, broker int32, request kmsg.Request, timeout time.Duration) (R, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	x := newExchange(broker, request, c.versions[request.Key()])
	if _, err := c.transport.RoundTrip(ctx, c.address, x); err != nil {
		return request.ResponseKind().(R), unanswered{err}
	}
	if sent := x.request; len(sent) >= leastReused {
		spareRequests.Put(&sent)
	}
	response, err := answerTo[R](request, x)
	if err != nil {
		return response, unanswered{err}
	}
	return response, denial(request, response)
}

// callOn sends one request on a connection that the transport does not have.
func callOn[R kmsg.Response](conn net.Conn, request kmsg.Request, version int16, timeout time.Duration) (R, error) {
	x := newExchange(anyBroker, request, version)
	err := conn.SetDeadline(time.Now().Add(timeout))
	if err == nil {
		_, err = x.RawExchange(conn)
	}
	if err != nil {
		return request.ResponseKind().(R), err
	}
	return answerTo[R](request, x)
}

func answerTo[R kmsg.Response](request kmsg.Request, x *exchange) (R, error) {
	response, body := request.ResponseKind().(R), kbin.Reader{Src: x.response}
	if request.IsFlexible() {
		kmsg.SkipTags(&body)
	}
	if err := response.ReadFrom(body.Src); err != nil {
		return response, fmt.Errorf("reading the answer to %s: %w", kmsg.NameForKey(request.Key()), err)
	}
	return response, nil
}
