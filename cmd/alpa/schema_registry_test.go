package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/alpa/codec"
)

func TestTheRegistryComesFromTheClientProperties(t *testing.T) {
	// The schema is a record of two strings, given only to ann.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if user, password, _ := r.BasicAuth(); user != "ann" || password != "p:w" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		fmt.Fprintf(w, `{"schema":%q}`, `{"type":"record","name":"E","fields":[{"name":"source","type":"string"},{"name":"target","type":"string"}]}`)
	}))
	defer server.Close()
	for properties, flags := range map[string]registryFlags{
		"schema.registry.url=" + server.URL + "\nbasic.auth.credentials.source=USER_INFO\nbasic.auth.user.info=ann:p:w": {},
		"schema.registry.url=" + strings.Replace(server.URL, "//", "//ann:p%3Aw@", 1):                                   {},
		"schema.registry.url=" + server.URL + "\nbasic.auth.user.info=bob:old":                                          {SchemaRegistryAuthFile: tempFile(t, "ann:p:w\n")},
		"schema.registry.url=https://{{ SR_ENDPOINT }}\nschema.registry.basic.auth.user.info=ann:p:w":                   {SchemaRegistry: []string{server.URL}},
	} {
		kafka := clusterFlags{Brokers: []string{"unused:1"}, ClientProperties: tempFile(t, properties)}
		_, registry, err := kafka.clusterAndRegistry(flags, func(string) {})
		if err != nil {
			t.Fatalf("%q: %v", properties, err)
		}
		decoder, err := codec.NewDecoder(codec.Options{Registry: registry})
		if err != nil {
			t.Fatal(err)
		}
		record, err := decoder.DecodeMessage(t.Context(), nil, &codec.Message{Value: "\x00\x00\x00\x00\x01\x02a\x02b"})
		if err != nil || len(record.Events) != 1 || record.Events[0].Target != "b" {
			t.Errorf("%q: got %v, %v", properties, record, err)
		}
	}
}
