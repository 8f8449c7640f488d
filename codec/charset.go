package codec

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// charset reads lines that are not UTF-8 as Windows-1252. Once a file has
// shown UTF-8, such a line is damage instead, and is left to be refused.
type charset struct {
	sawUTF8 bool
	note    func(string)
}

func (c *charset) toUTF8(line string) string {
	var bits byte
	for i := range len(line) {
		bits |= line[i]
	}
	if bits < utf8.RuneSelf {
		return line
	}
	// Files joined with cat have a mark at the start of each.
	if rest, marked := strings.CutPrefix(line, byteOrderMark); marked || utf8.ValidString(line) {
		c.sawUTF8 = true
		return rest
	}
	c.sawUTF8 = c.sawUTF8 || strings.ContainsFunc(line, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError })
	if c.sawUTF8 || startsLikeJSON(line) { // JSON is UTF-8 by definition
		return line
	}
	decoded, err := charmap.Windows1252.NewDecoder().String(line)
	if err != nil {
		return line
	}
	c.note("not UTF-8, so read as Windows-1252; if names look wrong, convert the file to UTF-8")
	return decoded
}
