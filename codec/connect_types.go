package codec

import (
	"encoding/base64"
	"math/big"
	"strconv"
	"strings"
	"time"
)

const connectDecimal = "org.apache.kafka.connect.data.Decimal"

// typed turns Kafka Connect's decimals, which are bytes in base64, into numbers.
func (c *change) typed(v jsonValue, column string) jsonValue {
	digits, scale := v, jsonValue{}
	if v.isObject() { // a NUMERIC without a fixed scale
		digits, scale = v.at("value"), v.at("scale")
	} else if (v.kind == jsonString || v.kind == jsonEscaped) && strings.Contains(c.schema.text, connectDecimal) {
		if schema := fieldSchema(c.schema, column); schema.at("name").text == connectDecimal {
			scale = schema.at("parameters").at("scale")
		}
	}
	if scale.kind == jsonAbsent {
		return v
	}
	places, errScale := strconv.Atoi(scale.text)
	unscaled, errDigits := base64.StdEncoding.DecodeString(digits.unquoted())
	if text, ok := decimalText(unscaled, places); ok && errScale == nil && errDigits == nil {
		v, _ = wholeJSON(text)
	}
	return v
}

// fieldSchema looks a field up in the wrapper's schema of a structure.
func fieldSchema(schema jsonValue, name string) jsonValue {
	if strings.Contains(schema.text, connectDecimal) { // or it has nothing to tell
		for f := range schema.at("fields").elements {
			if f.at("field").text == name {
				return f
			}
		}
	}
	return jsonValue{}
}

// decimalText reads a big-endian two's complement number with so many decimal places.
func decimalText(unscaled []byte, places int) (string, bool) {
	const mostBytes, mostPlaces = 512, 1000
	if len(unscaled) > mostBytes || places < -mostPlaces || places > mostPlaces {
		return "", false
	}
	n := new(big.Int).SetBytes(unscaled)
	if len(unscaled) > 0 && unscaled[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(unscaled))))
	}
	number, ok := new(big.Rat).SetString(n.String() + "e" + strconv.Itoa(-places))
	if !ok {
		return "", false
	}
	return ratText(number), true
}

func ratText(number *big.Rat) string {
	places, _ := number.FloatPrec()
	return number.FloatString(places)
}

// dayOrTime reads a small number as a DATE column, which counts days since 1970.
func dayOrTime(v jsonValue) jsonValue {
	const lastDay = 84_000 // in 2199
	if days, ok := smallNumber(v.text); ok && v.kind == jsonInteger && days <= lastDay {
		return jsonText(time.Unix(int64(days)*24*60*60, 0).UTC().Format(time.RFC3339))
	}
	return v
}
