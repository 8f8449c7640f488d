package codec

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/sr"
)

const (
	registryTimeout = 10 * time.Second
	mostReferences  = 1000
)

// Registry fetches the schemas that records name from a Confluent-compatible
// Schema Registry, each once. Decoders may share one.
type Registry struct {
	client  *sr.Client
	schemas sync.Map // of parsedSchema, by schemaKey
}

// RegistryError is a failure of the registry, and no fault of the record that needed it.
type RegistryError struct {
	Err       error
	Temporary bool // trying again may help
}

// Error returns the cause, which holds no password.
func (e *RegistryError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *RegistryError) Unwrap() error { return e.Err }

// schema turns a payload into JSON, and tells the full name of its type.
type schema interface {
	toJSON(payload string) (text, name string, err error)
}

type parsedSchema struct {
	schema
	err error
}

// namedSchema is the text of a schema under the name by which another refers to it.
type namedSchema struct{ name, text string }

// NewRegistry makes no request. The addresses are of one registry, and are tried
// in turn. An empty user means no authentication.
func NewRegistry(addresses []string, user, password string) (*Registry, error) {
	for _, address := range addresses {
		// The address is not quoted, since it may hold a password.
		u, err := url.Parse(address)
		if strings.Contains(address, "@") {
			return nil, errors.New("--schema-registry holds a password, which others could see: put user:password in --schema-registry-auth-file or ALPA_SCHEMA_REGISTRY_AUTH")
		}
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
			return nil, errors.New("--schema-registry is not a web address: write it like http://localhost:8081")
		}
	}
	options := []sr.ClientOpt{sr.URLs(addresses...), sr.UserAgent("alpa"), sr.HTTPClient(&http.Client{Timeout: registryTimeout})}
	if user != "" {
		options = append(options, sr.BasicAuth(user, password))
	}
	client, err := sr.NewClient(options...)
	if err != nil {
		return nil, err
	}
	return &Registry{client: client}, nil
}

func (r *Registry) schemaOf(ctx context.Context, key schemaKey) (schema, error) {
	if known, found := r.schemas.Load(key); found {
		return known.(parsedSchema).schema, known.(parsedSchema).err
	}
	root, err := r.fetch(ctx, key)
	var referred []namedSchema
	if err == nil {
		err = r.fetchReferences(ctx, root, map[sr.SchemaReference]bool{}, &referred)
	}
	if err != nil {
		return nil, explainRegistry(key, err)
	}
	var parsed parsedSchema
	switch root.Type {
	case sr.TypeAvro:
		parsed.schema, parsed.err = parseAvro(root.Schema, referred)
	case sr.TypeProtobuf:
		parsed.schema, parsed.err = parseProtobuf(root.Schema, referred)
	case sr.TypeJSON:
		parsed.schema = jsonSchema{}
	}
	if parsed.err != nil {
		parsed.err = fmt.Errorf("schema %v cannot be read (%s): register a valid one, and produce the record again", key, oneLine(parsed.err))
	}
	r.schemas.Store(schemaKey(strings.Clone(string(key))), parsed)
	return parsed.schema, parsed.err
}

func (r *Registry) fetch(ctx context.Context, key schemaKey) (s sr.Schema, err error) {
	if key[0] == byID {
		s, err = r.client.SchemaByID(ctx, key.id())
	} else {
		var found sr.SubjectSchema
		found, err = r.client.SchemaByGUID(ctx, key.String())
		s = found.Schema
	}
	if err == nil && s.Schema == "" {
		err = errors.New("the answer holds no schema: check --schema-registry")
	}
	return s, err
}

// fetchReferences lists all that a schema refers to, each after what it refers to itself.
func (r *Registry) fetchReferences(ctx context.Context, s sr.Schema, seen map[sr.SchemaReference]bool, list *[]namedSchema) error {
	for _, reference := range s.References {
		if s.Type == sr.TypeJSON || seen[reference] || len(seen) == mostReferences {
			continue
		}
		seen[reference] = true
		// Old records may need a version that has since been deleted.
		referred, err := r.client.SchemaByVersion(sr.WithParams(ctx, sr.ShowDeleted), reference.Subject, reference.Version)
		if err == nil {
			err = r.fetchReferences(ctx, referred.Schema, seen, list)
		}
		if err != nil {
			return err
		}
		*list = append(*list, namedSchema{reference.Name, referred.Schema.Schema})
	}
	return nil
}

// explainRegistry blames the record only if the registry itself says that it has no such schema.
// An answer's text is never shown, since a proxy may repeat the request's headers in it.
func explainRegistry(key schemaKey, err error) error {
	const noSubject, noVersion, noSchema = 40401, 40402, 40403
	answer, answered := errors.AsType[*sr.ResponseError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case untrusted:
		return &RegistryError{Err: fmt.Errorf("%w: name the Schema Registry's certificate authority in SSL_CERT_FILE", err)}
	case !answered:
		if inner, ok := errors.AsType[*url.Error](err); ok {
			err = inner
		}
		return &RegistryError{Err: err, Temporary: true}
	case answer.ErrorCode == noSchema:
		return fmt.Errorf("the Schema Registry has no schema %v: check that --schema-registry is the one that the producer uses", key)
	case answer.ErrorCode == noSubject || answer.ErrorCode == noVersion:
		return fmt.Errorf("the Schema Registry lacks a schema that schema %v refers to: register it again", key)
	case answer.StatusCode == http.StatusUnauthorized || answer.StatusCode == http.StatusForbidden:
		return &RegistryError{Err: fmt.Errorf("the Schema Registry refuses %s with status %d: put a user:password that may read schemas in --schema-registry-auth-file or ALPA_SCHEMA_REGISTRY_AUTH", answer.URL, answer.StatusCode)}
	}
	return &RegistryError{Err: fmt.Errorf("%s answers with status %d", answer.URL, answer.StatusCode), Temporary: true}
}

// oneLine makes a library's error fit in a message.
func oneLine(err error) string {
	return fmt.Sprintf("%.200s", strings.Join(strings.Fields(err.Error()), " "))
}

// jsonSchema needs no schema to be read, and the producer has checked the record against it.
type jsonSchema struct{}

func (jsonSchema) toJSON(payload string) (text, name string, err error) { return payload, "", nil }
