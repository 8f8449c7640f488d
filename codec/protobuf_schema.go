package codec

import (
	"errors"
	"slices"
	"strings"

	"github.com/bufbuild/protocompile/options"
	protoparser "github.com/bufbuild/protocompile/parser"
	"github.com/bufbuild/protocompile/reporter"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/timestamppb"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

// confluentDecimal is the wire form of a type that registries know without being given it.
var confluentDecimal = namedSchema{
	"confluent/type/decimal.proto",
	`syntax = "proto3"; package confluent.type; message Decimal { bytes value = 1; int32 scale = 3; }`,
}

// parseProtobuf does without the imports that it is not given, since a registry has many built in.
func parseProtobuf(text string, referred []namedSchema) (schema, error) {
	files := new(protoregistry.Files)
	for _, known := range []protoreflect.FileDescriptor{timestamppb.File_google_protobuf_timestamp_proto, wrapperspb.File_google_protobuf_wrappers_proto} {
		if err := files.RegisterFile(known); err != nil {
			return nil, err
		}
	}
	for _, r := range slices.Concat([]namedSchema{confluentDecimal}, referred) {
		if _, err := files.FindFileByPath(r.name); err == nil {
			continue
		}
		file, err := compileProtobuf(r, files)
		if err == nil {
			err = files.RegisterFile(file)
		}
		if err != nil {
			return nil, err
		}
	}
	file, err := compileProtobuf(namedSchema{"schema", text}, files)
	return &protobufSchema{file}, err
}

func compileProtobuf(s namedSchema, imports *protoregistry.Files) (_ protoreflect.FileDescriptor, err error) {
	// The parser panics on some broken escapes, and one bad schema must not stop a worker for good.
	defer func() {
		if recover() != nil {
			err = errors.New("it is not Protobuf")
		}
	}()
	handler := reporter.NewHandler(nil)
	tree, err := protoparser.Parse(s.name, strings.NewReader(s.text), handler)
	if err != nil {
		return nil, err
	}
	parsed, err := protoparser.ResultFromAST(tree, true, handler)
	if err != nil {
		return nil, err
	}
	if _, err := options.InterpretUnlinkedOptions(parsed); err != nil {
		return nil, err
	}
	lenient, source := protodesc.FileOptions{AllowUnresolvable: true}, parsed.FileDescriptorProto()
	file, err := lenient.New(source, imports)
	if err != nil {
		return nil, err
	}
	makeUnknownOpaque(source.GetMessageType(), file.Messages())
	return lenient.New(source, imports)
}

// makeUnknownOpaque turns the fields whose type is not known into bytes.
func makeUnknownOpaque(sources []*descriptorpb.DescriptorProto, messages protoreflect.MessageDescriptors) {
	for i, source := range sources {
		message := messages.Get(i)
		for j, f := range source.GetField() {
			if !message.Fields().Get(j).Kind().IsValid() {
				f.Type, f.TypeName, f.DefaultValue, f.Options = descriptorpb.FieldDescriptorProto_TYPE_BYTES.Enum(), nil, nil, nil
			}
		}
		makeUnknownOpaque(source.GetNestedType(), message.Messages())
	}
}
