package codec

import (
	"strings"
	"testing"
	"time"
)

func TestParseTime(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2026-01-25T10:00:00Z": {
			"2026-01-25T10:00:00Z", "2026-01-25t10:00:00z", "2026-01-25T11:30:00+01:30", "2026-01-25T05:00:00-0500", "2026-01-25 12:00:00+02",
			" 2026-01-25 10:00 ", "2026-01-25T10:00:00", "2026/1/25 10:00:00 UTC", "2026-01-25 11:00:00 +0100", "2026-01-25 10:00:00 +0000 UTC",
			"20260125T100000Z", "25.01.2026 10:00", "25/01/2026 10:00", "1/25/2026 10:00:00 AM", "Sun, 25 Jan 2026 10:00:00 GMT", "Jan 25, 2026 10:00 AM",
			"1769335200", "1769335200000", "1769335200000000", "1769335200000000000", "1.7693352e9", "1.7693352E+12",
		},
		"2026-01-25T10:00:00.123456789Z": {"2026-01-25 10:00:00,1234567891", "1769335200.123456789", "1769335200123.456789", "1769335200123456789"},
		"2026-04-03T00:00:00Z":           {"2026-04-03", "3.4.2026", "3 April 2026", "03-Apr-2026", "2026-04-03 12:00 AM"},
		"1970-01-01T00:00:00Z":           {"0", "0.0"},
		"1970-01-01T00:00:00.05Z":        {"0.05", "5e-2"},
		"1969-12-31T23:59:58.5Z":         {"-1.5"},
	} {
		for _, s := range spellings {
			if got, err := ParseTime(s); err != nil || got.Format(time.RFC3339Nano) != want {
				t.Errorf("%q: got %v, %v; want %s", s, got, err, want)
			}
		}
	}
}

func TestParseTimeRefuses(t *testing.T) {
	for says, spellings := range map[string][]string{
		"day or the month first": {"03/04/2024", "3-4-2024 10:00", "25/04/24"},
		"cannot read":            {"", "now", "2026-02-30", "2026-13-01", "2026-01-05 25:00", "2026-01-05 10:00 EST", "10:00", "1e99", "1.2.3", "NaN"},
	} {
		for _, s := range spellings {
			if got, err := ParseTime(s); err == nil || !strings.Contains(err.Error(), says) {
				t.Errorf("%q: got %v, %v; want %q", s, got, err, says)
			}
		}
	}
}
