package codec

import (
	"fmt"
	"strings"
	"time"
)

// namedLayouts are the spellings that parseNumericDate does not cover.
var namedLayouts = func() []string {
	layouts := []string{"20060102T150405Z0700", "20060102T150405", time.ANSIC, time.RubyDate}
	for _, date := range []string{"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006", "Jan 2 2006", "Mon, 2 Jan 2006"} {
		for _, clock := range []string{"", " 15:04", " 15:04:05", " 3:04 PM", " 3:04:05 PM", " 15:04:05 -0700", " 15:04:05 GMT", " 15:04:05 UTC"} {
			layouts = append(layouts, date+clock)
		}
	}
	return layouts
}()

func (order dateOrder) parseDate(s string) (time.Time, error) {
	first, rest := cutDigits(s)
	if first != "" && len(rest) > 1 && strings.IndexByte("-/.", rest[0]) >= 0 && isDigit(rest[1]) {
		return order.parseNumericDate(s, rest[:1])
	}
	if strings.ContainsAny(s, "0123456789") {
		for _, layout := range namedLayouts {
			if t, err := time.Parse(layout, s); err == nil {
				return t.UTC(), nil
			}
		}
	}
	return time.Time{}, badTime(s)
}

// parseNumericDate reads three numbers with a separator, then any time of day.
func (order dateOrder) parseNumericDate(s, separator string) (time.Time, error) {
	d := dateScanner{rest: s}
	yearFirst := strings.Index(s, separator) == 4
	var year, month, day int
	shortYear := false
	if yearFirst {
		year, month, day = d.number("", 4, 4), d.number(separator, 1, 2), d.number(separator, 1, 2)
	} else {
		day, month = d.number("", 1, 2), d.number(separator, 1, 2)
		if digits, _ := cutDigits(strings.TrimPrefix(d.rest, separator)); len(digits) == 2 {
			year, shortYear = 1969+(d.number(separator, 2, 2)+31)%100, true // 1969 to 2068, as in POSIX
		} else {
			year = d.number(separator, 4, 4)
		}
	}
	sinceMidnight := d.clock()
	if d.failed || d.rest != "" {
		return time.Time{}, badTime(s)
	}
	// With dots the day comes first; with slashes or dashes it depends on the country.
	byCountry := separator != "." && day <= 12
	switch {
	case yearFirst:
	case order == "" && (shortYear || byCountry && month <= 12 && month != day):
		return time.Time{}, fmt.Errorf("time %s %w", quote(s), errDateOrder)
	case order == monthFirst, order == "" && byCountry:
		day, month = month, day
	}
	if order != "" && !yearFirst && month > 12 {
		return time.Time{}, fmt.Errorf("time %s is not %s: correct it, or --dates", quote(s), order)
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if _, m, d := t.Date(); int(m) != month || d != day {
		return time.Time{}, badTime(s)
	}
	return t.Add(sinceMidnight), nil
}

type dateScanner struct {
	rest   string
	failed bool
}

func (d *dateScanner) accept(prefix string) bool {
	ok := len(d.rest) >= len(prefix) && strings.EqualFold(d.rest[:len(prefix)], prefix)
	if ok {
		d.rest = d.rest[len(prefix):]
	}
	return ok
}

func (d *dateScanner) number(prefix string, minDigits, maxDigits int) int {
	found := d.accept(prefix)
	digits, _ := cutDigits(d.rest)
	digits = digits[:min(len(digits), maxDigits)]
	d.rest = d.rest[len(digits):]
	d.failed = d.failed || !found || len(digits) < minDigits
	n, _ := smallNumber(digits)
	return n
}

// clock returns the time from midnight in UTC.
func (d *dateScanner) clock() time.Duration {
	if !d.accept("T") && !d.accept(" ") && !d.accept(", ") {
		return 0
	}
	hour, minute, second, nanos := d.number("", 1, 2), d.number(":", 2, 2), 0, 0
	if d.accept(":") {
		second = d.number("", 2, 2)
		if d.accept(".") || d.accept(",") {
			var digits string
			digits, d.rest = cutDigits(d.rest)
			for i := range 9 {
				if nanos *= 10; i < len(digits) {
					nanos += int(digits[i] - '0')
				}
			}
		}
	}
	d.accept(" ")
	if pm := d.accept("PM"); pm || d.accept("AM") {
		d.failed = d.failed || hour > 12
		if hour %= 12; pm {
			hour += 12
		}
		d.accept(" ")
	}
	d.failed = d.failed || hour > 23 || minute > 59 || second > 60
	return time.Duration(hour*3600+minute*60+second-d.zone())*time.Second + time.Duration(nanos)
}

// zone returns seconds east of UTC. Names other than UTC and GMT are ambiguous.
func (d *dateScanner) zone() int {
	if d.accept("Z") {
		return 0
	}
	_ = d.accept("UTC") || d.accept("GMT")
	sign := 1
	if d.accept("-") {
		sign = -1
	} else if !d.accept("+") {
		return 0
	}
	hours, minutes := d.number("", 2, 2), 0
	if d.accept(":") || d.rest != "" && isDigit(d.rest[0]) {
		minutes = d.number("", 2, 2)
	}
	d.accept(" UTC") // as Go prints it
	d.failed = d.failed || hours > 23 || minutes > 59
	return sign * (hours*3600 + minutes*60)
}
