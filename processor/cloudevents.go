package processor

import (
	"encoding/binary"
	"encoding/hex"
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// cloudEvents makes the headers of CloudEvents 1.0 in the Kafka binding's binary mode, which leaves key and value alone.
// They are valid until the next call.
type cloudEvents struct {
	appID   string
	graph   string // that source is for
	source  []byte
	headers broker.Headers
	scratch []byte
}

// newCloudEvents returns nil unless they are asked for.
func newCloudEvents(c *Config) *cloudEvents {
	if !c.CloudEvents {
		return nil
	}
	return &cloudEvents{appID: c.AppID}
}

// ofChange takes the index of one of the step's life-cycle events, and its JSON.
func (c *cloudEvents) ofChange(step *alpa.Step, index int, result []byte) *broker.Headers {
	change := &step.Changes[index]
	c.begin(step, index, result)
	c.add("ce_type", append(append(c.scratch, "alpa.community."...), change.Type...))
	c.add("ce_subject", strconv.AppendInt(c.scratch, change.Community, 10))
	c.addText("content-type", "application/json")
	return &c.headers
}

// ofMembership takes the index of one of the step's memberships, and its JSON, also for a tombstone.
func (c *cloudEvents) ofMembership(step *alpa.Step, index int, result []byte) *broker.Headers {
	m := &step.Memberships[index]
	c.begin(step, len(step.Changes)+index, result)
	c.add("ce_subject", appendSubject(c.scratch, m.Node))
	if m.Removed {
		c.addText("ce_type", "alpa.node.removed")
	} else {
		c.addText("ce_type", "alpa.node.assigned")
		c.addText("content-type", "application/json")
	}
	return &c.headers
}

func (c *cloudEvents) begin(step *alpa.Step, position int, result []byte) {
	c.headers.Reset()
	c.addText("ce_specversion", "1.0")
	c.add("ce_id", appendEventID(c.scratch, step.Number, position, result))
	if c.source == nil || c.graph != step.Graph {
		c.graph, c.source = step.Graph, appendSource(c.source[:0], c.appID, step.Graph)
	}
	c.headers.Add("ce_source", c.source)
	if !step.Time.IsZero() {
		c.add("ce_time", step.Time.AppendFormat(c.scratch, time.RFC3339Nano))
	}
}

// add takes a value that was appended to scratch, and keeps its memory for the next.
func (c *cloudEvents) add(key string, value []byte) {
	c.headers.Add(key, value)
	c.scratch = value[:0]
}

func (c *cloudEvents) addText(key, value string) { c.add(key, append(c.scratch, value...)) }

// appendEventID is unique in a graph by step and position. The digest keeps receivers from
// dropping, as duplicates, other results of an application that was deleted and started again.
func appendEventID(dst []byte, step int64, position int, result []byte) []byte {
	dst = append(strconv.AppendInt(dst, step, 10), '-')
	dst = append(strconv.AppendInt(dst, int64(position+1), 10), '-')
	var digest [8]byte
	binary.BigEndian.PutUint64(digest[:], xxhash.Sum64(result))
	return hex.AppendEncode(dst, digest[:])
}

// appendSource puts the graph in the query, since in a path ".." would be no name.
func appendSource(dst []byte, appID, graph string) []byte {
	if dst = append(append(dst, "/alpa/"...), appID...); graph == "" {
		return dst
	}
	return append(append(dst, "?graph="...), strings.ReplaceAll(url.QueryEscape(graph), "+", "%20")...)
}

// appendSubject percent-encodes the characters that CloudEvents forbids in a string, and the percent sign.
func appendSubject(dst []byte, node string) []byte {
	const digits = "0123456789ABCDEF"
	for i, r := range node {
		character := node[i : i+utf8.RuneLen(r)] // the engine takes only UTF-8
		if r != '%' && !unicode.IsControl(r) && (r < utf8.RuneSelf || !unicode.Is(unicode.Noncharacter_Code_Point, r)) {
			dst = append(dst, character...)
			continue
		}
		for _, b := range []byte(character) {
			dst = append(dst, '%', digits[b>>4], digits[b&15])
		}
	}
	return dst
}
