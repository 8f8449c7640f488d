package codec

import (
	"errors"
	"fmt"

	"github.com/twmb/avro"
)

type avroSchema struct {
	*avro.Schema
	name string // in Kafka Connect
}

func parseAvro(text string, referred []namedSchema) (schema, error) {
	var named avro.SchemaCache
	for _, r := range referred {
		if _, err := named.Parse(r.text); err != nil {
			return nil, fmt.Errorf("%s: %w", r.name, err)
		}
	}
	parsed, err := named.Parse(text)
	if err != nil {
		return nil, err
	}
	name, _ := parsed.Root().Props["connect.name"].(string)
	return &avroSchema{parsed, name}, nil
}

func (s *avroSchema) toJSON(payload string) (text, name string, err error) {
	if len(payload) > maxBinaryBytes {
		return "", "", errBinaryTooLong
	}
	var value any
	rest, err := s.Decode([]byte(payload), &value)
	if err == nil && len(rest) > 0 {
		err = errors.New("bytes follow its end")
	}
	if err != nil {
		return "", "", fmt.Errorf("the record does not fit its Avro schema (%s): check the producer, and that it uses this registry", oneLine(err))
	}
	text, err = nativeJSON(value, 2*len(payload))
	return text, s.name, err
}
