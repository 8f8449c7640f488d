package login

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// property is one entry of a properties file.
type property struct {
	line       int
	key, value string
}

var (
	lineBreak = regexp.MustCompile(`\r\n|\r|\n`)
	entry     = regexp.MustCompile(`(?s)^([^\s=:]+)\s*([=:]?)\s*(.*)$`)
	escape    = regexp.MustCompile(`(?s)(?:\\u[0-9a-fA-F]{4})+|\\.`)
)

// parseProperties reads Java's syntax, or librdkafka's, in which a backslash is only a backslash.
func parseProperties(text string, java bool) ([]property, error) {
	var properties []property
	lines := lineBreak.Split(text, -1)
	for i := 0; i < len(lines); i++ {
		number, line := i+1, strings.TrimSpace(lines[i])
		if line == "" || line[0] == '#' || line[0] == '!' {
			continue
		}
		var joined strings.Builder
		for ; java && continues(line) && i+1 < len(lines); line = strings.TrimSpace(lines[i]) {
			joined.WriteString(line[:len(line)-1])
			i++
		}
		parts := entry.FindStringSubmatch(joined.String() + line)
		if parts == nil || parts[2] == "" && (parts[3] == "" || !dottedKey.MatchString(parts[1])) {
			return nil, fmt.Errorf(`line %d is not of the form key=value: mend it, or end the line before it with \ if it goes on from there`, number)
		}
		value := parts[3]
		if java {
			value = escape.ReplaceAllStringFunc(value, unescape)
		}
		properties = append(properties, property{number, parts[1], strings.TrimSpace(value)})
	}
	return properties, nil
}

func continues(line string) bool { return (len(line)-len(strings.TrimRight(line, `\`)))%2 == 1 }

func unescape(sequence string) string {
	if len(sequence) >= len(`\u0000`) {
		var units []uint16
		for digits := range strings.SplitSeq(sequence[2:], `\u`) {
			unit, _ := strconv.ParseUint(digits, 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	}
	if i := strings.IndexByte("tnrf", sequence[1]); i >= 0 {
		return "\t\n\r\f"[i : i+1]
	}
	return sequence[1:]
}
