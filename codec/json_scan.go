package codec

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// maxDepth is how deep arrays and objects may nest.
const maxDepth = 64

var errTooDeep = fmt.Errorf("JSON is nested deeper than the limit of %d: flatten it", maxDepth)

type jsonKind uint8

const (
	jsonAbsent  jsonKind = iota // or null
	jsonString                  // text is what stands between the quotes
	jsonEscaped                 // the same, with escapes in it
	jsonInteger
	jsonFloat
	jsonOther // true, false, an array or an object
)

// jsonValue is a piece of the input that is known to be valid JSON.
type jsonValue struct {
	kind jsonKind
	text string
}

// jsonScanner walks strict JSON without copying it. After the first fault,
// every loop over elements or members ends and err holds the cause.
type jsonScanner struct {
	text  string
	at    int
	depth int
	err   error

	marked bool // one of changeMarks has been passed
}

func (s *jsonScanner) end() {
	if s.peek(); s.at < len(s.text) {
		s.fail("the end of the record")
	}
}

// peek returns the next byte that is not space, or 0 at the end.
func (s *jsonScanner) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; !isSpace(c) {
			return c
		}
	}
	return 0
}

func (s *jsonScanner) fail(want string) {
	switch {
	case s.err != nil:
	case s.at >= len(s.text):
		s.err = fmt.Errorf("JSON ends too early: expected %s", want)
	default:
		s.err = fmt.Errorf("broken JSON at byte %d, %s: expected %s", s.at+1, quote(s.text[s.at:]), want)
	}
}

// enter steps into the array or object at hand, and reports whether it holds anything.
func (s *jsonScanner) enter(closer byte) bool {
	if s.depth == maxDepth {
		s.err = errTooDeep
		return false
	}
	s.at++
	if s.peek() == closer {
		s.at++
		return false
	}
	s.depth++
	return true
}

// next reports whether another element or member follows.
func (s *jsonScanner) next(closer byte) bool {
	if s.err != nil {
		return false
	}
	switch s.peek() {
	case ',':
		s.at++
		return true
	case closer:
		s.at++
		s.depth--
	default:
		s.fail("a comma or " + string(closer))
	}
	return false
}

// key reads a member's name and its colon.
func (s *jsonScanner) key() string {
	if s.peek() != '"' {
		s.fail("a key in double quotes")
		return ""
	}
	name := s.quoted()
	if s.err != nil || s.peek() != ':' {
		s.fail("a colon")
		return ""
	}
	s.at++
	return name.unquoted()
}

func (s *jsonScanner) value() jsonValue {
	if s.err != nil {
		return jsonValue{}
	}
	c := s.peek()
	start := s.at
	switch {
	case c == '"':
		return s.quoted()
	case c == '-' || isDigit(c):
		return s.number()
	case c == '{':
		for more := s.enter('}'); more; more = s.next('}') {
			s.key()
			s.value()
		}
	case c == '[':
		for more := s.enter(']'); more; more = s.next(']') {
			s.value()
		}
	case s.accept("null"):
		return jsonValue{}
	case !s.accept("true") && !s.accept("false"):
		s.fail("a value")
	}
	return jsonValue{jsonOther, s.text[start:s.at]}
}

func (s *jsonScanner) accept(word string) bool {
	ok := strings.HasPrefix(s.text[s.at:], word)
	if ok {
		s.at += len(word)
	}
	return ok
}

func (s *jsonScanner) number() jsonValue {
	start, kind := s.at, jsonInteger
	s.accept("-")
	if !s.accept("0") {
		s.digits()
	}
	if s.accept(".") {
		kind = jsonFloat
		s.digits()
	}
	if s.accept("e") || s.accept("E") {
		kind = jsonFloat
		_ = s.accept("+") || s.accept("-")
		s.digits()
	}
	return jsonValue{kind, s.text[start:s.at]}
}

func (s *jsonScanner) digits() {
	digits, _ := cutDigits(s.text[s.at:])
	if s.at += len(digits); digits == "" {
		s.fail("a digit")
	}
}

func (s *jsonScanner) quoted() jsonValue {
	text, start, kind := s.text, s.at+1, jsonString
	i := start
	for i < len(text) {
		c := text[i]
		if !needsEscape[c] {
			i++
			continue
		}
		if c == '"' {
			s.at = i + 1
			return jsonValue{kind, text[start:i]}
		}
		if c != '\\' {
			break
		}
		_, size := escaped(text[i:])
		if size == 0 {
			s.at = i
			s.fail(`an escape such as \\ or \u00e9`)
			return jsonValue{}
		}
		i, kind = i+size, jsonEscaped
	}
	s.at = i
	s.fail("a closing quote")
	return jsonValue{}
}

var needsEscape = func() (table [256]bool) {
	for c := range table {
		table[c] = c < ' ' || c == '"' || c == '\\'
	}
	return table
}()

// escaped reads the escape that s starts with. Size 0 means that there is none.
func escaped(s string) (r rune, size int) {
	if len(s) < 2 || s[0] != '\\' {
		return 0, 0
	}
	if i := strings.IndexByte(`"\/bfnrt`, s[1]); i >= 0 {
		return rune("\"\\/\b\f\n\r\t"[i]), 2
	}
	if s[1] == 'u' && len(s) >= 6 {
		if n, err := strconv.ParseUint(s[2:6], 16, 16); err == nil {
			return rune(n), 6
		}
	}
	return 0, 0
}

// unquoted returns the content of a string, and the text of anything else.
func (v jsonValue) unquoted() string {
	if v.kind == jsonEscaped {
		return unescape(v.text)
	}
	return v.text
}

func unescape(s string) string {
	var out strings.Builder
	out.Grow(len(s))
	for s != "" {
		r, size := escaped(s)
		if size == 0 {
			out.WriteByte(s[0])
			s = s[1:]
			continue
		}
		if s = s[size:]; utf16.IsSurrogate(r) {
			low, size := escaped(s)
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				// U+FFFD would merge different ids; invalid UTF-8 gets them refused.
				out.WriteByte(0xFF)
				continue
			}
			s = s[size:]
		}
		out.WriteRune(r)
	}
	return out.String()
}
