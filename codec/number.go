package codec

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// parseWeight leaves NaN, infinities and negatives for Event.Validate to explain.
func parseWeight(s string) (float64, error) {
	if n, ok := smallNumber(s); ok {
		return float64(n), nil
	}
	w, err := strconv.ParseFloat(s, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.IndexByte(s, '_') >= 0 {
		return 0, fmt.Errorf("weight %s is not a number: write it like 2.5", quote(s))
	}
	return w, nil
}

// smallNumber reads one to nine digits.
func smallNumber(s string) (n int, ok bool) {
	if s == "" || len(s) > 9 {
		return 0, false
	}
	for i := range len(s) {
		if !isDigit(s[i]) {
			return 0, false
		}
		n = n*10 + int(s[i]-'0')
	}
	return n, true
}

// decimalMark is what a file is known to write before a fraction: a point, a comma, or 0 for unknown.
type decimalMark byte

// likelyComma is the mark of a file with semicolons that has shown no fraction yet.
const likelyComma decimalMark = 1

var (
	groupedByComma = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedByPoint = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	groupedBySpace = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([ '’\x{A0}\x{202F}]\d{3})+([.,]\d+)?$`)
	groupSpaces    = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00A0", "", "\u202F", "", ",", ".")
)

// parse reads a number as spreadsheets write it, with a decimal comma or
// grouped thousands.
func (m decimalMark) parse(s string) (float64, error) {
	if n, ok := smallNumber(s); ok {
		return float64(n), nil
	}
	commas, points := strings.Count(s, ","), strings.Count(s, ".")
	plain := s
	switch {
	case commas+points == 1 && mayBeThousands(s) && (commas == 1 && m == 0 || points == 1 && m == ','):
		return 0, fmt.Errorf("weight %s may have a decimal mark or a thousands separator: write numbers like 1234.5", quote(s))
	case commas == 1 && points == 0 && (m != '.' || !mayBeThousands(s)):
		plain = strings.Replace(s, ",", ".", 1)
	case commas > 0 && groupedByComma.MatchString(s):
		plain = strings.ReplaceAll(s, ",", "")
	case commas+points > 1 && groupedByPoint.MatchString(s):
		plain = strings.Replace(strings.ReplaceAll(s, ".", ""), ",", ".", 1)
	}
	w, err := parseWeight(plain)
	if err == nil {
		return w, nil
	}
	if groupedBySpace.MatchString(s) {
		return parseWeight(groupSpaces.Replace(s))
	}
	return parseWeight(s)
}

// mayBeThousands reports whether s is like 1,234 or 1.234.
func mayBeThousands(s string) bool {
	whole, rest := cutDigits(strings.TrimLeft(s, "+-"))
	return len(rest) == 4 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && isDigit(rest[1]) && isDigit(rest[2]) && isDigit(rest[3])
}

func isNumber(s string) bool {
	_, err := decimalMark('.').parse(s)
	return err == nil
}

// markShownBy returns the decimal mark that a number proves, if it proves one.
func markShownBy(s string) decimalMark {
	i := strings.LastIndexAny(s, ".,")
	if i < 0 || mayBeThousands(s) || strings.IndexByte(s, s[i]) != i || !isNumber(s) {
		return 0
	}
	return decimalMark(s[i])
}
