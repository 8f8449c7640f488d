package codec

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// ParseTime reads a time as input may spell it: RFC 3339, its usual
// unambiguous relatives, or a number of seconds, milliseconds, microseconds or
// nanoseconds since 1970, told apart by size. A time without a zone is in UTC,
// and so is the result.
func ParseTime(s string) (time.Time, error) { return dateOrder("").parseTime(s) }

func (order dateOrder) parseTime(s string) (time.Time, error) {
	const longest = 64
	s = strings.TrimSpace(s)
	if len(s) > longest {
		return time.Time{}, badTime(s)
	}
	if len(s) >= len("2006-01-02T15:04:05Z") && s[10] == 'T' {
		if t, err := time.Parse(time.RFC3339, s); err == nil {
			return t.UTC(), nil
		}
	}
	if t, ok := parseEpoch(s); ok {
		return t, nil
	}
	return order.parseDate(s)
}

func badTime(s string) error {
	return fmt.Errorf("cannot read the time %s: write it like 2026-01-05T10:00:00Z, or as seconds since 1970", quote(s))
}

// parseEpoch works on the digits, because a float64 cannot hold nanoseconds.
func parseEpoch(s string) (time.Time, bool) {
	s, negative := strings.CutPrefix(s, "-")
	whole, s := cutDigits(s)
	var fraction string
	if s != "" && (s[0] == '.' || s[0] == ',') {
		fraction, s = cutDigits(s[1:])
	}
	exponent := 0
	if s != "" && (s[0] == 'e' || s[0] == 'E') {
		n, err := strconv.ParseInt(s[1:], 10, 8)
		if err != nil {
			return time.Time{}, false
		}
		exponent, s = int(n), ""
	}
	if whole == "" || s != "" {
		return time.Time{}, false
	}
	for whole != "" && whole[0] == '0' {
		whole = whole[1:]
	}
	for whole == "" && fraction != "" && fraction[0] == '0' {
		fraction, exponent = fraction[1:], exponent-1
	}

	// Eleven digits of seconds reach the year 5138; more mean a finer unit.
	const secondDigits = 11
	point := len(whole) + exponent
	if point > secondDigits+9 {
		return time.Time{}, false
	}
	for point > secondDigits {
		point -= 3
	}
	digits := func(from, to int) (n int64) {
		for i := from; i < to; i++ {
			n *= 10
			if i >= 0 && i < len(whole) {
				n += int64(whole[i] - '0')
			} else if j := i - len(whole); j >= 0 && j < len(fraction) {
				n += int64(fraction[j] - '0')
			}
		}
		return n
	}
	seconds, nanos := digits(0, point), int64(0)
	if point < len(whole)+len(fraction) {
		nanos = digits(point, point+9)
	}
	if negative {
		seconds, nanos = -seconds, -nanos
	}
	return time.Unix(seconds, nanos).UTC(), true
}

// parseEventTime refuses the first instant of the year 1, which an event would take for no time.
func (order dateOrder) parseEventTime(s string) (time.Time, error) {
	t, err := order.parseTime(s)
	if err == nil && t.IsZero() {
		err = fmt.Errorf("time %s is outside 1700 to 2199: leave out a time that is not known", quote(s))
	}
	return t, err
}
