package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"example.com/alpa/alpa"
)

// The headers that name a schema in place of a prefix.
const (
	keySchemaHeader   = "__key_schema_id"
	valueSchemaHeader = "__value_schema_id"
)

// The first byte of a schema's name.
const (
	byID   = 0
	byGUID = 1
)

var errNoRegistry = errors.New("the value is Avro, Protobuf or JSON Schema in a Schema Registry's framing: give --schema-registry")

// schemaKey is a schema's name as on the wire: byID and 4 bytes, or byGUID and 16.
type schemaKey string

func (k schemaKey) id() int { return int(binary.BigEndian.Uint32([]byte(k[1:]))) }

func (k schemaKey) String() string {
	if k[0] == byID {
		return fmt.Sprint(k.id())
	}
	return fmt.Sprintf("%x-%x-%x-%x-%x", string(k[1:5]), string(k[5:7]), string(k[7:9]), string(k[9:11]), string(k[11:]))
}

// frame is a key or a value that a Schema Registry's serializer wrote.
type frame struct {
	schemaKey
	payload string // for Protobuf, it starts with the path to its message
}

// frameOf looks at the header first, as Confluent's deserializers do.
func (o *origin) frameOf(data, header string) (frame, bool) {
	if f, framed := cutFrame(o.header(header)); framed {
		f.payload += data
		return f, true
	}
	return cutFrame(data)
}

func cutFrame(data string) (frame, bool) {
	switch {
	case len(data) >= 1+4 && data[0] == byID:
		return frame{schemaKey(data[:1+4]), data[1+4:]}, true
	case len(data) >= 1+16 && data[0] == byGUID:
		return frame{schemaKey(data[:1+16]), data[1+16:]}, true
	}
	return frame{}, false
}

// decodeFrame goes by way of JSON, so that fields and change data are read alike in every encoding.
func (d *Decoder) decodeFrame(dst []alpa.Event, f frame) (Record, error) {
	o := &d.origin
	if o.registry == nil {
		return Record{Events: dst}, errNoRegistry
	}
	text, name, sparse, err := o.transcode(f)
	if err != nil {
		return Record{Events: dst}, err
	}
	if len(text) > MaxRecordBytes {
		return Record{Events: dst}, errTooLong
	}
	o.schemaName, o.sparse = name, sparse
	if text == "null" {
		return d.batch.fill(tombstoneParser{d.json}, dst, "", o.Time.UTC())
	}
	record, err := d.batch.fill(d.json, dst, text, o.Time.UTC())
	for i := len(dst); i < len(record.Events); i++ {
		// A time that the producer did not set reads as 0.
		if e := &record.Events[i]; e.Time.Equal(time.Unix(0, 0)) {
			e.Time = o.Time.UTC()
		}
	}
	return record, err
}
