package main

import (
	"cmp"
	"errors"
	"strings"

	"example.com/alpa/cmd/alpa/internal/login"
	"example.com/alpa/codec"
	"example.com/alpa/processor"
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
func (f registryFlags) registry(properties *login.Settings) (*codec.Registry, error) {
	addresses := f.SchemaRegistry
	if len(addresses) == 0 {
		addresses = properties.Registry
	}
	if len(addresses) == 0 {
		return nil, nil
	}
	auth, err := secret("schema-registry-auth", f.SchemaRegistryAuthFile).Or(properties.RegistryLogin).Secret()
	if err != nil {
		return nil, err
	}
	user, password, found := strings.Cut(auth, ":")
	if auth != "" && (!found || user == "") {
		return nil, errors.New("the Schema Registry's login lacks its user or its colon: write it as user:password")
	}
	return codec.NewRegistry(addresses, user, password)
}

// clusterAndRegistry reads the properties once for both, since they may come through a pipe.
func (f clusterFlags) clusterAndRegistry(schemas registryFlags, warn func(string)) (processor.Cluster, *codec.Registry, error) {
	settings, err := f.properties()
	if err != nil {
		return processor.Cluster{}, nil, err
	}
	cluster, errCluster := f.clusterFrom(settings, warn)
	registry, errRegistry := schemas.registry(settings)
	return cluster, registry, cmp.Or(errCluster, errRegistry)
}

// topicOptions are how to read a topic.
func topicOptions(reading inputFlags, registry *codec.Registry, engine engineFlags) (codec.Options, error) {
	options, err := reading.options()
	options.SumRepeats, options.Registry = engine.Repeats == "sum", registry
	return options, err
}
