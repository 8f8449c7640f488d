package codec

import (
	"context"
	"errors"
	"time"
)

// Message is a record of a topic.
type Message struct {
	Topic      string
	Key, Value string    // empty for null
	Tombstone  bool      // the value is null, which an empty Protobuf message is not
	Time       time.Time // for events without one
	Headers    Headers   // nil for none
}

// Headers are those of a [Message].
type Headers interface {
	// Header returns the last value of that name, or "".
	Header(name string) string
}

// origin is the message being decoded, for the formats that need more than its value. It is nil in a file.
type origin struct {
	*Message
	ctx      context.Context
	registry *Registry
	guesses  bool // no format is named, so headers and schemas may show Debezium's rows

	schemaName string // of the value, in the registry
	sparse     bool   // the value's encoding has no null
	failure    error  // of the registry
}

func (o *origin) header(name string) string {
	if o == nil || o.Headers == nil {
		return ""
	}
	return o.Headers.Header(name)
}

func (o *origin) omitsNulls() bool { return o != nil && o.sparse }

// transcode remembers a failure of the registry, so that no parser can take it for the record's.
func (o *origin) transcode(f frame) (text, schemaName string, sparse bool, err error) {
	s, err := o.registry.schemaOf(o.ctx, f.schemaKey)
	if _, failed := errors.AsType[*RegistryError](err); failed {
		o.failure = err
	}
	if err != nil {
		return "", "", false, err
	}
	text, schemaName, err = s.toJSON(f.payload)
	_, sparse = s.(*protobufSchema)
	return text, schemaName, sparse, err
}
