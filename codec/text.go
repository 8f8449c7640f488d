package codec

import (
	"errors"
	"strings"
)

const byteOrderMark = "\uFEFF"

func isBlank(c byte) bool { return c == ' ' || c == '\t' }
func isSpace(c byte) bool { return c <= ' ' && (isBlank(c) || c == '\n' || c == '\r') }
func isDigit(c byte) bool { return c-'0' <= 9 }

func skipSpace(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	return s
}

// cutDigits splits s after its leading digits.
func cutDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return s[:i], s[i:]
}

// cutWord splits s round its first run of bytes that are not blank.
func cutWord(s string) (word, rest string) {
	s = skipSpace(s)
	i := 0
	for i < len(s) && !isBlank(s[i]) {
		i++
	}
	return s[:i], s[i:]
}

func cutLine(s string) (line, rest string) {
	for i := range len(s) {
		if s[i] == '\n' || s[i] == '\r' {
			return s[:i], s[i+1:]
		}
	}
	return s, ""
}

// skipComments drops leading space and lines that start with #.
func skipComments(s string) string {
	for s = skipSpace(s); strings.HasPrefix(s, "#"); s = skipSpace(s) {
		_, s = cutLine(s)
	}
	return s
}

// parseLines reads text that has an event on each line.
func parseLines(b *batch, text string, parseLine func(*batch, string) error) error {
	for text != "" {
		var line string
		line, text = cutLine(text)
		if err := parseLine(b, line); err != nil && !errors.Is(err, ErrEmpty) {
			return err
		}
	}
	if b.count == 0 {
		return ErrEmpty
	}
	return nil
}
