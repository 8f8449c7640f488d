package integration

import (
	"encoding/json"
	"maps"
	"strings"
	"testing"
	"time"

	"example.com/alpa/codec"
)

func TestTheSchemasDescribeAllThatReplayPrints(t *testing.T) {
	t.Parallel()
	api, seen := loadAsyncAPI(t, closed), map[string]bool{}
	input := strings.Join(append(churn(40, 3000), showcase(t)...), "\n")
	for line := range strings.Lines(alpa(t, input, "replay", "-")) {
		schema := "schemas/life-cycle-event.json"
		if parseResult(t, []byte(line)).Type == "membership" {
			schema = "schemas/membership.json"
		}
		if err := api.schema(schema).Validate(parseJSON(t, []byte(line))); err != nil {
			t.Fatalf("%s%v", line, err)
		}
		noteShapes(t, seen, []byte(line))
	}
	requireShapes(t, seen, "removed", "no time")
}

// changed returns the object with the patch's fields, and without those that it sets to "absent".
func changed(t *testing.T, object, patch string) []byte {
	fields := parseJSON(t, []byte(object)).(map[string]any)
	maps.Copy(fields, parseJSON(t, []byte("{"+patch+"}")).(map[string]any))
	maps.DeleteFunc(fields, func(_ string, value any) bool { return value == "absent" })
	text, err := json.Marshal(fields)
	must(t, err)
	return text
}

func TestTheOutputSchemasRefuseWhatIsNeverPublished(t *testing.T) {
	t.Parallel()
	published, strict := loadAsyncAPI(t), loadAsyncAPI(t, closed)
	either := []string{`"step":0`, `"step":"absent"`, `"step":1.5`, `"time":"yesterday"`, `"time":null`, `"graph":""`, `"community":0`, `"community":"7"`, `"community":"absent"`}
	for _, c := range []struct {
		file, good string
		faults     []string
	}{
		{
			"schemas/membership.json", `{"type":"membership","node":"ann","community":7,"previous":null,"step":1}`,
			[]string{`"type":"birth"`, `"node":7`, `"node":""`, `"previous":"absent"`, `"removed":true`, `"removed":false,"community":null`},
		},
		{
			"schemas/life-cycle-event.json", `{"type":"grow","community":7,"from":[{"community":7,"size":3}],"into":[{"community":7,"size":6}],"hubs":[],"seq":1,"step":1}`,
			[]string{
				`"type":"rename"`, `"type":"birth"`, `"type":"death"`, `"type":"split"`, `"type":"merge"`, `"community":null`, `"from":null`, `"from":[]`, `"into":[7]`,
				`"into":[{"community":7}]`, `"into":[{"community":7,"size":-1}]`, `"hubs":null`, `"hubs":[1]`, `"hubs":["a","b","c","d","e","f"]`, `"seq":0`, `"seq":"absent"`,
			},
		},
	} {
		must(t, strict.schema(c.file).Validate(parseJSON(t, []byte(c.good))))
		for _, fault := range append(c.faults, either...) {
			if published.schema(c.file).Validate(parseJSON(t, changed(t, c.good, fault))) == nil {
				t.Errorf("%s allows %s", c.file, fault)
			}
		}
		grown := parseJSON(t, changed(t, c.good, `"new":1`))
		if published.schema(c.file).Validate(grown) != nil || strict.schema(c.file).Validate(grown) == nil {
			t.Errorf("%s: a new field must pass with subscribers, and fail here", c.file)
		}
	}
}

func TestTheSchemasAllowTheirExamples(t *testing.T) {
	t.Parallel()
	api := loadAsyncAPI(t)
	for _, name := range schemaFiles(t) {
		schema := api.schema(name)
		if len(schema.Examples) == 0 {
			t.Errorf("%s has no example", name)
		}
		for _, example := range schema.Examples {
			must(t, schema.Validate(example))
		}
	}
}

func TestTheInputSchemaAgreesWithTheDecoder(t *testing.T) {
	t.Parallel()
	schema := loadAsyncAPI(t).schema("asyncapi.yaml#/components/messages/input/payload")
	decoder, err := codec.NewDecoder(codec.Options{})
	must(t, err)
	judge := func(record string) (valid, decoded bool) {
		_, err := decoder.Decode(nil, record, time.Time{})
		return schema.Validate(parseJSON(t, []byte(record))) == nil, err == nil
	}

	records := append(showcase(t), `[]`, `[[]]`, `[1]`, `[null]`, `{}`, `7`, `null`, `"ann"`, `[{"op":"tick"},{"source":1}]`)
	names := []string{`"ann"`, `"名前"`, `""`, `0`, `-7`, `18446744073709551616`, `1.5`, `true`, `[]`, `{}`, `"` + strings.Repeat("x", 1024) + `"`, `"` + strings.Repeat("x", 1025) + `"`}
	for field, values := range map[string][]string{
		"source": names, "target": names, "node": names, "id": names, "graph": names, "unknown": names,
		"op":        {`"add_edge"`, `"remove_edge"`, `"add_node"`, `"remove_node"`, `"tick"`, `"link"`, `""`, `1`},
		"weight":    {`0`, `2.5`, `1e30`, `1.1e30`, `-1`, `"heavy"`, `true`, `[]`},
		"neighbors": {`[]`, `["ann",7]`, `[""]`, `[null]`, `[1.5]`, `[[]]`, `"ann"`, `{}`},
		"more":      {`true`, `false`},
		"time": {
			`"2026-01-05T10:00:00.5+01:00"`, `"1700-01-01T00:00:00Z"`, `"1699-12-31T23:59:59Z"`, `"2200-01-01T00:00:00Z"`, `"2026-02-30T10:00:00Z"`, `"soon"`, `""`, `true`,
			`0`, `1767607200.5`, `-8520336000`, `-8520336001`, `7258118399`, `7258118400`, `99999999999`, `100000000000`, `7258118399999`, `7258118400000`,
			`1767607200000000`, `7258118400000000`, `1767607200000000000`, `7258118400000000000`,
		},
	} {
		for _, good := range []string{
			`{"source":"a","target":"b"}`, `{"op":"remove_edge","source":"a","target":"b"}`, `{"op":"remove_edge","id":"e"}`,
			`{"op":"add_node","node":"a","neighbors":["b"]}`, `{"op":"remove_node","node":"a"}`, `{"op":"tick"}`, `{"more":true}`,
		} {
			for _, value := range append([]string{`null`, `"absent"`}, values...) {
				record := string(changed(t, good, `"`+field+`":`+value))
				records = append(records, record, "["+record+"]")
			}
		}
	}
	verdicts := map[bool]int{}
	for _, record := range records {
		valid, decoded := judge(record)
		if verdicts[valid]++; valid != decoded {
			t.Errorf("%.200s: valid is %v, and decoded %v", record, valid, decoded)
		}
	}
	if t.Logf("%d good and %d bad records", verdicts[true], verdicts[false]); min(verdicts[true], verdicts[false]) < 500 {
		t.Error("too few of one kind")
	}

	// The differences that docs/subscribers.md names, with whether the schema allows the record.
	for record, want := range map[string]bool{
		`{"source":7.0,"target":1}`:                                true,
		`{"source":"` + strings.Repeat("名", 400) + `","target":1}`: true,
		`{"op":"tick","time":"1700-01-01T00:00:00+01:00"}`:         true,
		`{"op":"TICK"}`:                          false,
		`{"op":"tick","time":"5 Jan 2026"}`:      false,
		`{"source":1,"target":2,"weight":"2.5"}`: false,
	} {
		if valid, decoded := judge(record); valid != want || decoded == want {
			t.Errorf("%.200s: valid is %v, and decoded %v", record, valid, decoded)
		}
	}
}
