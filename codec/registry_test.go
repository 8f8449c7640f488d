package codec

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"net/http"
	"runtime"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/sr"
	"github.com/twmb/franz-go/pkg/sr/srfake"
)

const (
	avroParty   = `{"type":"record","name":"Party","namespace":"pay","fields":[{"name":"id","type":"long"}]}`
	avroPayment = `{"type":"record","name":"Payment","namespace":"pay","fields":[{"name":"source","type":"string"},{"name":"payee","type":["null","Party"]},
		{"name":"weight","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":2}},{"name":"time","type":{"type":"long","logicalType":"timestamp-millis"}}]}`
	avroKey      = `{"type":"record","name":"Key","connect.name":"db.public.follows.Key","fields":[{"name":"id","type":"int"}]}`
	avroRow      = `{"type":"record","name":"Value","connect.name":"db.public.follows.Value","fields":[{"name":"source","type":"int"},{"name":"target","type":"int"}]}`
	avroEnvelope = `{"type":"record","name":"Envelope","fields":[{"name":"before","type":["null",` + avroRow + `]},{"name":"after","type":["null","Value"]},
		{"name":"source","type":{"type":"record","name":"Source","fields":[{"name":"ts_ms","type":"long"}]}},{"name":"op","type":"string"}]}`
	avroNested = `{"type":"record","name":"Nest","fields":[{"name":"nulls","type":{"type":"array","items":"null"}},{"name":"inner","type":["null","Nest"]}]}`

	protoParty   = `syntax = "proto3"; package pay; message Party { uint64 id = 1; }`
	protoPayment = `syntax = "proto3"; package pay;
		import "party.proto"; import "google/protobuf/timestamp.proto"; import "confluent/meta.proto"; import "confluent/type/decimal.proto"; import "google/type/date.proto";
		message Edge { int32 source = 1; int32 target = 2; Op op = 3; int64 time = 4; Edge inner = 5; map<string, google.type.Date> days = 6; repeated int32 list = 7; }
		enum Op { ADD_EDGE = 0; REMOVE_EDGE = 1; }
		message Outer { message Payment {
			string source = 1 [(confluent.field_meta) = { doc: "x" }]; Party payee = 2; confluent.type.Decimal weight = 3;
			google.protobuf.Timestamp time = 4; oneof extra { google.type.Date due = 5; }
		} }`
)

// The ids of the test schemas.
const (
	avroPaymentID = iota + 10
	avroKeyID
	avroRowID
	avroEnvelopeID
	avroNestedID
	protoPaymentID
	jsonID
	brokenID
)

// Payloads are spelt out, so that no encoder can share a mistake with its decoder.
const (
	instantVarint = "\x80\xa4\xcb\xd9\xf1\x66" // 2026-01-05T10:00:00Z in milliseconds, as Avro has it
	avroPaid      = "\x06ann" + "\x02\x0e" + "\x04\x00\xfa" + instantVarint
	protoPaid     = "\x0a\x03ann" + "\x12\x02\x08\x07" + "\x1a\x06\x0a\x02\x00\xfa\x18\x02" + "\x22\x06\x08\xa0\x97\xee\xca\x06" + "\x2a\x02\x08\x01"
	protoPath     = "\x04\x02\x00" // the second message, and its first
	paid          = "+ann|7*2.5@2026-01-05T10:00:00Z"
)

func framed(id int, payload string) string {
	return string(binary.BigEndian.AppendUint32([]byte{byID}, uint32(id))) + payload
}

func newTestRegistry(t testing.TB) (*srfake.Registry, *Registry) {
	server := srfake.New()
	t.Cleanup(server.Close)
	server.SeedSchema("party", 1, 1, sr.Schema{Schema: avroParty})
	server.SeedSchema("party/proto", 1, 2, sr.Schema{Schema: protoParty, Type: sr.TypeProtobuf})
	for id, s := range map[int]sr.Schema{
		avroPaymentID:  {Schema: avroPayment, References: []sr.SchemaReference{{Name: "pay.Party", Subject: "party", Version: 1}}},
		avroKeyID:      {Schema: avroKey},
		avroRowID:      {Schema: avroRow},
		avroEnvelopeID: {Schema: avroEnvelope},
		avroNestedID:   {Schema: avroNested},
		protoPaymentID: {Schema: protoPayment, Type: sr.TypeProtobuf, References: []sr.SchemaReference{{Name: "party.proto", Subject: "party/proto", Version: 1}}},
		jsonID:         {Schema: `{"type":"object"}`, Type: sr.TypeJSON},
		brokenID:       {Schema: `{"type":"nonsense"}`},
	} {
		server.SeedSchema(string(rune('a'+id)), 1, id, s)
	}
	registry, err := NewRegistry([]string{server.URL()}, "", "")
	if err != nil {
		t.Fatal(err)
	}
	return server, registry
}

func guidOf(t *testing.T, server *srfake.Registry, id int) string {
	s, _ := server.GetSchema(string(rune('a'+id)), 1)
	guid, err := hex.DecodeString(strings.ReplaceAll(s.GUID, "-", ""))
	if err != nil || len(guid) != 16 {
		t.Fatalf("GUID %q: %v", s.GUID, err)
	}
	return "\x01" + string(guid)
}

func TestFramedRecords(t *testing.T) {
	server, registry := newTestRegistry(t)
	plain, payments := Options{Registry: registry}, fields("target=payee.id")
	payments.Registry = registry
	key := framed(avroKeyID, "\x0e")
	runMessageCases(t, []messageCase{
		{name: "avro", value: framed(avroPaymentID, avroPaid), options: payments, want: paid},
		{name: "avro by GUID", value: avroPaid, headers: headers{valueSchemaHeader: guidOf(t, server, avroPaymentID)}, options: payments, want: paid},
		{name: "avro cut short", value: framed(avroPaymentID, avroPaid[:6]), options: payments, want: "!does not fit its Avro schema"},
		{name: "avro too long", value: framed(avroPaymentID, avroPaid+"x"), options: payments, want: "!does not fit its Avro schema"},
		{name: "not UTF-8", value: framed(avroPaymentID, strings.Replace(avroPaid, "ann", "a\xffn", 1)), options: payments, want: "!UTF-8"},
		{name: "debezium", key: key, value: framed(avroEnvelopeID, "\x00\x02\x02\x04"+instantVarint+"\x02c"), options: plain, want: "+1|2@2026-01-05T10:00:00Z#t/7"},
		{name: "debezium's delete", key: "\x0e", value: framed(avroEnvelopeID, "\x00\x00\x00\x02d"), headers: headers{keySchemaHeader: guidOf(t, server, avroKeyID)}, options: plain, want: "-|#t/7"},
		{name: "debezium's row", key: key, value: framed(avroRowID, "\x02\x04"), options: plain, want: "+1|2#t/7"},
		{name: "debezium's tombstone", key: key, options: plain, want: "-|#t/7"},
		{name: "protobuf", value: framed(protoPaymentID, protoPath+protoPaid), options: payments, want: paid},
		{name: "protobuf by GUID", value: protoPaid, headers: headers{valueSchemaHeader: guidOf(t, server, protoPaymentID) + protoPath}, options: payments, want: paid},
		{name: "zero and an enum", value: framed(protoPaymentID, "\x00\x10\x05\x18\x01\x32\x05\x0a\x01k\x12\x00"), options: plain, want: "-0|5"},
		{name: "no such message", value: framed(protoPaymentID, "\x02\x08"), options: plain, want: "!names a message"},
		{name: "protobuf cut short", value: framed(protoPaymentID, "\x00\x10"), options: plain, want: "!does not fit its Protobuf schema"},
		{name: "json schema", value: framed(jsonID, `{"source":1,"target":2}`), options: plain, want: "+1|2"},
		{name: "plain beside them", value: "+ 1 2", options: plain, want: "+1|2"},
		{name: "unknown schema", value: framed(99, "x"), options: plain, want: "!has no schema 99"},
		{name: "broken schema", value: framed(brokenID, "x"), options: plain, want: "!cannot be read"},
		{name: "no registry", value: framed(jsonID, "{}"), want: "!give --schema-registry"},
	})
}

func TestAFailingRegistryIsNotTheRecordsFault(t *testing.T) {
	server, registry := newTestRegistry(t)
	d := newDecoder(t, Options{Registry: registry})
	tombstone := &Message{Topic: "t", Key: framed(avroKeyID, "\x0e"), Tombstone: true}
	for status, temporary := range map[int]bool{503: true, 429: true, 404: true, 200: true, 401: false} {
		server.Intercept(func(w http.ResponseWriter, _ *http.Request) bool {
			http.Error(w, "<html>a proxy's page</html>", status)
			return true
		})
		for _, m := range []*Message{tombstone, {Value: framed(avroRowID, "\x02\x04")}} {
			_, err := d.DecodeMessage(t.Context(), nil, m)
			if failure, ok := errors.AsType[*RegistryError](err); !ok || failure.Temporary != temporary || strings.Contains(err.Error(), "proxy") {
				t.Errorf("status %d: got %v", status, err)
			}
		}
		server.ClearInterceptors()
	}
	for range 2 { // the second time without the server
		if record, err := d.DecodeMessage(t.Context(), nil, tombstone); show(record) != "-|#t/7" {
			t.Errorf("got %s and %v", show(record), err)
		}
		server.Close()
	}
}

func TestBinaryBombsAreRefusedCheaply(t *testing.T) {
	_, registry := newTestRegistry(t)
	d := newDecoder(t, Options{Registry: registry})
	nested := ""
	for range 200 {
		nested = "\x2a" + string(binary.AppendUvarint(nil, uint64(len(nested)))) + nested
	}
	for name, value := range map[string]string{
		"a billion nulls": framed(avroNestedID, string(binary.AppendVarint(nil, 1e9))+"\x00\x00"),
		"deep avro":       framed(avroNestedID, strings.Repeat("\x00\x02", 1<<20)),
		"deep protobuf":   framed(protoPaymentID, "\x00"+nested),
		"long":            framed(protoPaymentID, strings.Repeat("\x00", maxBinaryBytes+1)),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		record, err := d.DecodeMessage(t.Context(), nil, &Message{Value: value})
		runtime.ReadMemStats(&after)
		if checkRecord(t, record, err); err == nil || after.TotalAlloc-before.TotalAlloc > 64<<20 {
			t.Errorf("%s: %v after %d MiB", name, err, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
}

func FuzzFrames(f *testing.F) {
	_, registry := newTestRegistry(f)
	f.Add(uint8(0), avroPaid)
	f.Add(uint8(avroEnvelopeID-avroPaymentID), "\x00\x02\x02\x04\x00\x02c")
	f.Add(uint8(protoPaymentID-avroPaymentID), protoPath+protoPaid)
	f.Fuzz(func(t *testing.T, schema uint8, payload string) {
		value := framed(avroPaymentID+int(schema)%(jsonID-avroPaymentID), payload)
		record, err := newDecoder(t, Options{Registry: registry}).DecodeMessage(t.Context(), nil, &Message{Key: value, Value: value})
		if checkRecord(t, record, err); err != nil && strings.Contains(err.Error(), "broken JSON") {
			t.Errorf("the record was turned into bad JSON: %v", err)
		}
	})
}

func FuzzProtobufSchema(f *testing.F) {
	f.Add("\"\\\xd9", "")
	f.Add(protoPayment, protoPath+protoPaid)
	f.Add(`syntax = "proto2"; message M { optional group G = 1 { required E e = 2 [default = A]; } extensions 5 to 9; }`, "\x00\x0b\x10\x01\x0c")
	f.Fuzz(func(t *testing.T, text, payload string) {
		s, err := parseProtobuf(text, []namedSchema{{"party.proto", protoParty}})
		if err != nil {
			return
		}
		if text, _, err = s.toJSON(payload); err == nil {
			if _, err := wholeJSON(text); err != nil && !errors.Is(err, errTooDeep) {
				t.Errorf("%s: %v", text, err)
			}
		}
	})
}
