package codec

import (
	"context"
	"fmt"
	"strings"
	"time"

	"example.com/alpa/alpa"
)

// Decoder reads the values of a topic. Use one per goroutine.
type Decoder struct {
	parser parser
	json   *jsonParser // for what a schema has turned into JSON
	batch  batch
	origin origin
}

// NewDecoder checks the options. Without a Format, each value may be JSON or
// the paper's lines; edge rows need Format "edges".
func NewDecoder(o Options) (*Decoder, error) {
	s, err := newSettings(o)
	if err != nil {
		return nil, err
	}
	newParser := newAutoParser
	if s.format != nil {
		newParser = s.format.forTopic
	}
	p, err := newParser(s)
	if err != nil {
		return nil, err
	}
	return &Decoder{parser: p, json: jsonParserIn(p, s), batch: batch{conventions: s.conventions}, origin: origin{registry: o.Registry, guesses: s.format == nil}}, nil
}

// DecodeMessage is like [Decoder.Decode], and also reads what needs a key, headers or a
// schema. A [*RegistryError] says nothing about the message, which can be decoded again.
func (d *Decoder) DecodeMessage(ctx context.Context, dst []alpa.Event, m *Message) (record Record, err error) {
	o := &d.origin
	o.Message, o.ctx, o.schemaName, o.sparse, o.failure, d.batch.origin = m, ctx, "", false, nil, o
	if f, framed := o.frameOf(m.Value, valueSchemaHeader); framed && !m.Tombstone {
		record, err = d.decodeFrame(dst, f)
	} else if m.Tombstone || m.Value == "null" && d.json.takesForRow(o) { // as flattening writes a delete
		record, err = d.batch.fill(tombstoneParser{d.json}, dst, "", m.Time.UTC())
	} else {
		record, err = d.Decode(dst, m.Value, m.Time)
	}
	if d.batch.origin = nil; o.failure != nil {
		return Record{Events: dst}, o.failure
	}
	return record, err
}

// Decode appends the events of one value to dst. Events without a time get
// stamp. On an error, which may be [ErrEmpty], the record's Events are dst.
func (d *Decoder) Decode(dst []alpa.Event, value string, stamp time.Time) (Record, error) {
	if len(value) > MaxRecordBytes {
		return Record{Events: dst}, errTooLong
	}
	if d.origin.guesses && value != "" && value[0] == '{' { // the usual case needs no search for a format
		return d.batch.fill(d.json, dst, value, stamp.UTC())
	}
	value = skipComments(strings.TrimPrefix(value, byteOrderMark))
	if value == "" {
		return Record{Events: dst}, ErrEmpty
	}
	return d.batch.fill(d.parser, dst, value, stamp.UTC())
}

// jsonParserIn returns the JSON parser that p uses, or else a new one.
func jsonParserIn(p parser, s *settings) *jsonParser {
	if auto, ok := p.(autoParser); ok {
		p = auto[0].parser
	}
	if own, ok := p.(*jsonParser); ok {
		return own
	}
	return new(newJSONParser(s))
}

// autoParser hands each value to the format whose mark it bears.
type autoParser []markedParser

type markedParser struct {
	marks func(string) bool
	parser
}

func newAutoParser(s *settings) (parser, error) {
	var auto autoParser
	for _, f := range formats {
		if f.marks == nil {
			continue
		}
		p, err := f.forTopic(s)
		if err != nil {
			return nil, err
		}
		auto = append(auto, markedParser{f.marks, p})
	}
	return auto, nil
}

func (a autoParser) parse(b *batch, text string) error {
	for _, p := range a {
		if p.marks(text) {
			return p.parse(b, text)
		}
	}
	return fmt.Errorf(`%s is neither a JSON event nor a line such as "+ u v": send one of those, or use --format edges for rows`, quote(text))
}
