package main

import (
	"errors"
	"strings"

	"example.com/alpa/codec"
)

// registryFlags are for the commands that read topics.
type registryFlags struct {
	SchemaRegistry         []string `placeholder:"URL" help:"Schema Registry, for Avro, Protobuf and JSON Schema."`
	SchemaRegistryAuthFile string   `placeholder:"FILE" help:"Holds its user:password; or set ALPA_SCHEMA_REGISTRY_AUTH."`
}

// Validate checks the addresses.
func (f registryFlags) Validate() (err error) {
	if len(f.SchemaRegistry) > 0 {
		_, err = codec.NewRegistry(f.SchemaRegistry, "", "")
	}
	return err
}

// registry returns nil if none is named.
func (f registryFlags) registry() (*codec.Registry, error) {
	if len(f.SchemaRegistry) == 0 {
		return nil, nil
	}
	auth, err := secret("schema-registry-auth", f.SchemaRegistryAuthFile).Secret()
	if err != nil {
		return nil, err
	}
	user, password, found := strings.Cut(auth, ":")
	if auth != "" && (!found || user == "") {
		return nil, errors.New("the Schema Registry's login lacks its user or its colon: write it as user:password")
	}
	return codec.NewRegistry(f.SchemaRegistry, user, password)
}

// topicOptions are how to read a topic.
func topicOptions(reading inputFlags, schemas registryFlags, engine engineFlags) (codec.Options, error) {
	options, err := reading.options()
	if err == nil {
		options.SumRepeats = engine.Repeats == "sum"
		options.Registry, err = schemas.registry()
	}
	return options, err
}
