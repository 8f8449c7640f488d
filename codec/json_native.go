package codec

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"
)

// maxBinaryBytes is lower than the limit for text, since a byte may decode to a whole map.
const maxBinaryBytes = 4 << 20

var errBinaryTooLong = fmt.Errorf("the record is over the limit of %d MiB for Avro and Protobuf: split it into several", maxBinaryBytes>>20)

// nativeJSON writes what a library has decoded. Unlike encoding/json, it leaves
// text that is not UTF-8 to be refused, and does not fail on a NaN that nobody reads.
func nativeJSON(value any, sizeHint int) (string, error) {
	w := nativeWriter{text: make([]byte, 0, 64+sizeHint)}
	w.write(value, 0)
	return string(w.text), w.err
}

// deferred makes a value when it is written, so that the limit on the text bounds memory too.
type deferred func() any

type nativeWriter struct {
	text []byte
	err  error
}

func (w *nativeWriter) write(value any, depth int) {
	switch {
	case w.err != nil:
		return
	case depth > maxDepth:
		w.err = errTooDeep
		return
	case len(w.text) > MaxRecordBytes:
		w.err = errTooLong
		return
	}
	switch v := value.(type) {
	case deferred:
		w.write(v(), depth)
	case map[string]any:
		w.text = append(w.text, '{')
		names := slices.AppendSeq(make([]string, 0, len(v)), maps.Keys(v))
		slices.Sort(names)
		for i, name := range names {
			w.separate(i)
			w.text = append(appendString(w.text, name), ':')
			w.write(v[name], depth+1)
		}
		w.text = append(w.text, '}')
	case []any:
		w.text = append(w.text, '[')
		for i, element := range v {
			w.separate(i)
			w.write(element, depth+1)
		}
		w.text = append(w.text, ']')
	default:
		w.text = appendScalar(w.text, value)
	}
}

func (w *nativeWriter) separate(index int) {
	if index > 0 {
		w.text = append(w.text, ',')
	}
}

func appendScalar(dst []byte, value any) []byte {
	switch v := value.(type) {
	case nil:
		return append(dst, "null"...)
	case string:
		return appendString(dst, v)
	case int64:
		return strconv.AppendInt(dst, v, 10)
	case bool, int32, uint32, uint64, json.Number:
		return fmt.Append(dst, v)
	case float32:
		return appendFloat(dst, float64(v), 32)
	case float64:
		return appendFloat(dst, v, 64)
	case *big.Rat:
		return append(dst, ratText(v)...)
	case time.Time:
		return append(v.UTC().AppendFormat(append(dst, '"'), time.RFC3339Nano), '"')
	case []byte:
		return append(base64.StdEncoding.AppendEncode(append(dst, '"'), v), '"')
	case [16]byte:
		return fmt.Appendf(dst, `"%x-%x-%x-%x-%x"`, v[:4], v[4:6], v[6:8], v[8:10], v[10:])
	}
	return appendString(dst, fmt.Sprint(value))
}

func appendFloat(dst []byte, f float64, bits int) []byte {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return appendString(dst, fmt.Sprint(f))
	}
	return strconv.AppendFloat(dst, f, 'g', -1, bits)
}
