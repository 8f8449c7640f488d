package codec

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
)

var errNoMessage = errors.New("the record names a message that its Protobuf schema lacks: check the producer, and that it uses this registry")

type protobufSchema struct{ file protoreflect.FileDescriptor }

func (s *protobufSchema) toJSON(payload string) (text, name string, err error) {
	if len(payload) > maxBinaryBytes {
		return "", "", errBinaryTooLong
	}
	descriptor, data, err := s.cutPath([]byte(payload))
	if err != nil {
		return "", "", err
	}
	message := dynamicpb.NewMessage(descriptor)
	if err := (proto.UnmarshalOptions{AllowPartial: true, DiscardUnknown: true, RecursionLimit: maxDepth}).Unmarshal(data, message); err != nil {
		return "", "", fmt.Errorf("the record does not fit its Protobuf schema (%s): check the producer, and that it uses this registry", oneLine(err))
	}
	text, err = nativeJSON(nativeMessage(message), 2*len(payload))
	return text, string(descriptor.FullName()), err
}

// cutPath reads a count and that many indexes of nested messages. A count of 0 stands for the first message.
func (s *protobufSchema) cutPath(data []byte) (found protoreflect.MessageDescriptor, rest []byte, err error) {
	next := func() int64 {
		n, size := binary.Varint(data)
		if size <= 0 {
			return -1
		}
		data = data[size:]
		return n
	}
	messages, count := s.file.Messages(), next()
	if count == 0 && messages.Len() > 0 {
		return messages.Get(0), data, nil
	}
	for range max(count, 1) {
		index := next()
		if count <= 0 || index < 0 || index >= int64(messages.Len()) {
			return nil, nil, errNoMessage
		}
		found = messages.Get(int(index))
		messages = found.Messages()
	}
	return found, data, nil
}

// nativeMessage has fields by the names in the schema. A number that is not on the wire is 0, as for any reader.
func nativeMessage(m protoreflect.Message) any {
	descriptor := m.Descriptor()
	fields := descriptor.Fields()
	native := map[string]any{}
	for i := range fields.Len() {
		f := fields.Get(i)
		if m.Has(f) || !f.HasPresence() && f.Cardinality() != protoreflect.Repeated && f.Kind() != protoreflect.StringKind && f.Kind() != protoreflect.BytesKind {
			native[string(f.Name())] = nativeField(f, m.Get(f))
		}
	}
	switch name := descriptor.FullName(); {
	case name == "google.protobuf.Timestamp":
		seconds, _ := native["seconds"].(int64)
		nanos, _ := native["nanos"].(int32)
		return time.Unix(seconds, int64(nanos))
	case name == "confluent.type.Decimal":
		unscaled, _ := native["value"].([]byte)
		places, _ := native["scale"].(int32)
		if text, ok := decimalText(unscaled, int(places)); ok {
			return json.Number(text)
		}
	case descriptor.ParentFile().Path() == "google/protobuf/wrappers.proto":
		return native["value"]
	}
	return native
}

func nativeField(f protoreflect.FieldDescriptor, v protoreflect.Value) any {
	switch {
	case f.IsList():
		list := make([]any, v.List().Len())
		for i := range list {
			list[i] = nativeValue(f, v.List().Get(i))
		}
		return list
	case f.IsMap():
		entries := map[string]any{}
		v.Map().Range(func(key protoreflect.MapKey, entry protoreflect.Value) bool {
			entries[key.String()] = nativeValue(f.MapValue(), entry)
			return true
		})
		return entries
	}
	return nativeValue(f, v)
}

func nativeValue(f protoreflect.FieldDescriptor, v protoreflect.Value) any {
	switch {
	case f.Message() != nil:
		return deferred(func() any { return nativeMessage(v.Message()) })
	case f.Enum() == nil:
		return v.Interface()
	}
	if known := f.Enum().Values().ByNumber(v.Enum()); known != nil {
		return string(known.Name())
	}
	return int32(v.Enum())
}
