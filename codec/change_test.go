package codec

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"
)

type headers map[string]string

func (h headers) Header(name string) string { return h[name] }

var fromDebezium = headers{"__debezium.context.connectorName": "postgresql"}

// messageCase wants what show gives without the times, "empty", or "!" and a part of the error.
type messageCase struct {
	name, key, value string
	headers          Headers
	options          Options
	want             string
}

func (c messageCase) message() *Message {
	return &Message{Topic: "t", Key: c.key, Value: c.value, Tombstone: c.value == "", Headers: c.headers}
}

func runMessageCases(t *testing.T, cases []messageCase) {
	t.Helper()
	for _, c := range cases {
		record, err := newDecoder(t, c.options).DecodeMessage(t.Context(), nil, c.message())
		checkRecord(t, record, err)
		if !strings.Contains(c.want, "@") {
			for i := range record.Events {
				record.Events[i].Time = time.Time{}
			}
		}
		got := show(record)
		if errors.Is(err, ErrEmpty) {
			got = "empty"
		} else if err != nil {
			got = "!" + err.Error()
		}
		if part, fails := strings.CutPrefix(c.want, "!"); got != c.want && (!fails || err == nil || !strings.Contains(got, part)) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func fields(pairs ...string) Options {
	o := Options{Fields: map[string]string{}}
	for _, pair := range pairs {
		role, name, _ := strings.Cut(pair, "=")
		o.Fields[role] = name
	}
	return o
}

func envelope(op, before, after string) string {
	return fmt.Sprintf(`{"before":%s,"after":%s,"source":{"table":"follows","ts_ms":1767607200000},"op":%q,"ts_ms":1767607299000}`, before, after, op)
}

func wrapped(schema, payload string) string {
	return `{"schema":` + schema + `,"payload":` + payload + `}`
}

const (
	key7       = `{"id":7}`
	row7       = `{"id":7,"source":"a","target":"b"}`
	rowSchema  = `{"name":"db.public.follows.Value","field":"after","fields":[{"field":"weight","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}}]}`
	decimalRow = `{"source":"a","target":"b","weight":"APo="}`
)

var debeziumCases = []messageCase{
	{name: "insert", key: key7, value: envelope("c", "null", row7), want: "+a|b@2026-01-05T10:00:00Z#t/7"},
	{name: "snapshot", key: key7, value: envelope("r", "null", row7), want: "+a|b#t/7"},
	{name: "move", key: key7, value: envelope("u", `{"id":7,"source":"a","target":"c"}`, row7), want: "+a|b#t/7"},
	{name: "move, old row unknown", key: key7, value: envelope("u", "null", row7), want: "+a|b#t/7"},
	{name: "delete, key alone", key: key7, value: envelope("d", "null", "null"), want: "-|#t/7"},
	{name: "delete, zeros", key: key7, value: envelope("d", `{"id":7,"source":0,"target":0,"time":0}`, "null"), want: "-|@2026-01-05T10:00:00Z#t/7"},
	{name: "composite key", key: `{"y":"b","x":"a"}`, value: envelope("d", "null", "null"), want: `-|#t/"a""b"`},
	{name: "binary key", key: "\xff\xfe", value: envelope("d", "null", "null"), want: "-|#" + fitID("t/\xff\xfe")},
	{name: "no key", value: envelope("d", row7, "null"), want: "-|#t/7"},
	{name: "no key or id", value: envelope("u", `{"source":"a","target":"c"}`, `{"source":"a","target":"b"}`), want: `-|#t/"a""c" +a|b#t/"a""b"`},
	{name: "nothing to delete by", value: envelope("d", "null", "null"), want: "!REPLICA IDENTITY FULL"},
	{name: "named id", key: `{"tenant":1}`, value: envelope("c", "null", row7), options: fields("id=id"), want: "+a|b#t/7"},
	{name: "null end", key: key7, value: envelope("c", "null", `{"source":"a","target":null}`), want: "empty"},
	{name: "end set to null", key: key7, value: envelope("u", "null", `{"source":"a","target":null}`), want: "-|#t/7"},
	{name: "other columns", key: key7, value: envelope("c", "null", `{"x":1,"y":2}`), want: `!but "x", "y": name the ends`},
	{name: "misspelt column", key: key7, value: envelope("c", "null", `{"x":1,"y":2}`), options: fields("source=x", "target=z"), want: "!check --field"},
	{name: "mapped", key: key7, value: envelope("c", "null", `{"x":1,"y":2,"on":20458}`), options: fields("source=x", "target=after.y", "time=on"), want: "+1|2@2026-01-05T00:00:00Z#t/7"},
	{name: "sum", key: key7, value: envelope("u", "null", row7), options: Options{SumRepeats: true}, want: "-|#t/7 +a|b#t/7"},
	{
		name: "soft delete", key: key7, value: envelope("u", "null", `{"source":"a","target":"b","gone":true}`),
		options: Options{Fields: map[string]string{"op": "gone"}, Ops: map[string]string{"true": "remove_edge"}}, want: "-a|b#t/7",
	},
	{name: "other graph", key: key7, value: envelope("u", `{"source":1,"target":2,"g":"x"}`, `{"source":1,"target":2,"g":"y"}`), options: fields("graph=g"), want: "-|#t/7/x +1|2#t/7/y"},
	{name: "graph unknown", key: key7, value: envelope("d", `{"id":7,"g":""}`, "null"), options: fields("graph=g"), want: "!which graph"},
	{name: "graph in the key", key: `{"g":"x","id":7}`, value: envelope("d", "null", "null"), options: fields("graph=g"), want: `-|#t/"x""7"/x`},
	{name: "node", key: key7, value: envelope("c", "null", key7), options: fields("node=id", "source=x"), want: "+7"},
	{name: "node deleted", key: key7, value: envelope("d", key7, "null"), options: fields("node=id", "source=x"), want: "-7"},
	{name: "edge beside nodes", key: key7, value: envelope("d", `{"id":7,"x":0}`, "null"), options: fields("node=id", "source=x"), want: "-|#t/7"},
	{name: "truncate", value: envelope("t", "null", "null"), want: "!truncated"},
	{name: "message", value: `{"op":"m","source":{},"message":{}}`, headers: fromDebezium, want: "empty"},
	{name: "not captured", key: key7, value: envelope("u", "null", `{"source":"__debezium_unavailable_value","target":"b"}`), want: "!not captured"},

	{name: "wrapped", key: wrapped("{}", key7), value: wrapped(`{"fields":[`+rowSchema+`]}`, envelope("c", "null", decimalRow)), want: "+a|b*2.5#t/7"},
	{name: "decimal without a schema", key: key7, value: envelope("c", "null", decimalRow), want: "!decimal.handling.mode"},
	{name: "decimal of any scale", key: key7, value: envelope("c", "null", `{"source":{"scale":0,"value":"AQ=="},"target":2,"weight":{"scale":1,"value":"GQ=="}}`), want: "+1|2*2.5#t/7"},
	{name: "wrapped event", value: wrapped("null", `{"op":"remove_node","node":1}`), want: "-1"},
	{name: "wrapped, by path", value: wrapped("null", `{"x":1,"y":2}`), options: fields("source=payload.x", "target=payload.y"), want: "+1|2"},

	{name: "flat", key: key7, value: `{"source":"a","target":"b","__deleted":"false"}`, want: "+a|b#t/7"},
	{name: "flat, rewritten delete", key: key7, value: `{"id":7,"source":null,"__deleted":"true"}`, want: "-|#t/7"},
	{name: "flat, op in a header", key: key7, value: key7, headers: headers{"__op": "d"}, want: "-|#t/7"},
	{name: "flat, by headers", key: key7, value: row7, headers: fromDebezium, want: "+a|b#t/7"},
	{name: "flat, by schema", key: key7, value: wrapped(rowSchema, decimalRow), want: "+a|b*2.5#t/7"},
	{name: "flat, by name", key: key7, value: row7, options: Options{Format: "debezium"}, want: "+a|b#t/7"},
	{name: "json by name", key: key7, value: row7, headers: fromDebezium, options: Options{Format: "json"}, want: "+a|b#7"},
	{name: "outbox", key: "a", value: row7, headers: headers{"id": "1", "__debezium.context.connectorName": "postgresql"}, want: "+a|b#7"},

	{name: "tombstone", key: key7, want: "empty"},
	{name: "tombstone, by headers", key: key7, headers: fromDebezium, want: "-|#t/7"},
	{name: "null, by headers", key: key7, value: "null", headers: fromDebezium, want: "-|#t/7"},
	{name: "null from another source", key: key7, value: "null", want: "!neither a JSON event"},
	{name: "tombstone, by schema", key: wrapped(`{"name":"db.public.follows.Key"}`, key7), want: "-|#t/7"},
	{name: "tombstone, by name", key: key7, options: Options{Format: "debezium"}, want: "-|#t/7"},
	{name: "tombstone beside nodes", key: key7, headers: fromDebezium, options: fields("node=id", "source=x"), want: "-|#t/7"},

	{name: "an event with marks", value: `{"source":1,"target":2,"after":{},"schema":"v2","event":{"elementId":3}}`, want: "+1|2"},
}

func TestDebezium(t *testing.T) { runMessageCases(t, debeziumCases) }

func TestADumpOfChangesIsRead(t *testing.T) {
	dump := envelope("c", "null", row7) + "\n" + envelope("d", key7, "null") + "\nnull\n"
	got, errs := drain(t, open(t, strings.NewReader(dump), Options{}, "-"))
	if want := "+a|b@2026-01-05T10:00:00Z#follows/7; -|@2026-01-05T10:00:00Z#follows/7"; got != want {
		t.Errorf("got %s %v, want %s", got, errs, want)
	}
}

func relationship(kind, operation, state string) string {
	return fmt.Sprintf(`{"elementId":"5:0","eventType":%q,"operation":%q,"state":%s,
		"start":{"elementId":"4:0","keys":{"Person":[{"name":{"type":"S","S":"ann","I64":null}}]}},
		"end":{"elementId":"4:1","keys":{"Person":[{"other":1},{"name":"bob"}]}}}`, kind, operation, state)
}

func captured(mode, event string) string {
	return `{"id":"A3","txId":1,"metadata":{"captureMode":"` + mode + `","txCommitTime":{"B":null,"LS":[],"TZDT":"2026-01-05T11:00:00+01:00[Europe/Paris]"}},"event":` + event + `}`
}

const (
	compactState  = `{"before":null,"after":{"properties":{"weight":2}}}`
	extendedState = `{"after":{"properties":{"weight":{"type":"F64","B":false,"I64":0,"F64":2.5}}}}`
	neo4jAnn      = `{"elementId":"4:0","eventType":"NODE","operation":"DELETE","keys":{},"state":{"before":{"properties":{"name":"ann"}}}}`
)

var neo4jCases = []messageCase{
	{name: "compact", value: captured("FULL", relationship("r", "c", compactState)), want: "+4:0|4:1*2@2026-01-05T10:00:00Z#5:0"},
	{name: "extended", value: captured("FULL", relationship("RELATIONSHIP", "UPDATE", extendedState)), want: "+4:0|4:1*2.5#5:0"},
	{name: "the event alone, wrapped", value: wrapped("{}", relationship("RELATIONSHIP", "DELETE", "{}")), want: "-|#5:0"},
	{name: "by key", value: relationship("r", "c", "{}"), options: fields("node=name"), want: "+ann|bob#5:0"},
	{name: "no such key", value: relationship("r", "c", "{}"), options: fields("node=email"), want: "!key constraint"},
	{name: "a difference without the weight", value: captured("DIFF", relationship("r", "u", `{"after":{"properties":{"x":1}}}`)), want: "empty"},
	{name: "a difference that drops it", value: captured("DIFF", relationship("r", "u", `{"before":{"properties":{"weight":3}}}`)), want: "+4:0|4:1#5:0"},
	{name: "node", value: captured("FULL", strings.Replace(neo4jAnn, "DELETE", "c", 1)), want: "+4:0"},
	{name: "node deleted", value: neo4jAnn, options: fields("node=name"), want: "-ann"},
	{name: "unknown", value: relationship("r", "x", "{}"), want: "!unknown change"},
	{
		name: "streams", want: "+1|2@2026-01-05T10:00:00Z#9",
		value: `{"meta":{"timestamp":1767607200000,"operation":"created"},"payload":{"id":"9","type":"relationship","start":{"id":"1"},"end":{"id":"2"}},"schema":{}}`,
	},
}

func TestNeo4j(t *testing.T) { runMessageCases(t, neo4jCases) }

func FuzzChanges(f *testing.F) {
	for i, c := range append(debeziumCases, neo4jCases...) {
		f.Add(c.key, c.value, uint8(i))
	}
	choices := []Options{{}, {Format: "debezium", SumRepeats: true}, fields("node=name", "source=x.0.y", "graph=g", "id=id", "time=on", "op=gone")}
	f.Fuzz(func(t *testing.T, key, value string, choice uint8) {
		c := messageCase{key: key, value: value}
		if choice&0x80 != 0 {
			c.headers = fromDebezium
		}
		d := newDecoder(t, choices[int(choice)%len(choices)])
		first, err := d.DecodeMessage(t.Context(), nil, c.message())
		checkRecord(t, first, err)
		if again, _ := d.DecodeMessage(t.Context(), nil, c.message()); show(again) != show(first) {
			t.Errorf("%s, and then %s", show(first), show(again))
		}
	})
}
