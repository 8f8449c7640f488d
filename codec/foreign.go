package codec

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

const (
	unpackIt = "unpack it first; only gzip is read as it is"
	exportIt = "export its edges as CSV with the heading source,target"
)

// foreignBytes are containers that are not read, by their first bytes.
var foreignBytes = []struct{ magic, what, remedy string }{
	{"PK\x03\x04", "a zip archive or an Excel workbook", "unpack it, or save the sheet as CSV"},
	{"\xD0\xCF\x11\xE0", "an Excel workbook", "save the sheet as CSV"},
	{"\xFD7zXZ\x00", "compressed with xz", unpackIt},
	{"\x28\xB5\x2F\xFD", "compressed with zstd", unpackIt},
	{"BZh91AY", "compressed with bzip2", unpackIt},
	{"\x1F\x8B", "compressed twice", unpackIt},
	{"\xFF\xFE\x00\x00", "UTF-32", "convert it to UTF-8"},
	{"PAR1\x15", "Parquet", exportIt},
	{"Obj\x01", "Avro", exportIt},
	{"%PDF-", "a PDF", exportIt},
}

// foreignText are graph formats whose lines would pass for edges, by their first line.
var foreignText = []struct {
	first *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`^(strict\s+)?(di)?graph\b[^,;]*\{`), "Graphviz DOT"},
	{regexp.MustCompile(`(?i)^(nodedef>|dl\s+n\s*=)`), "GDF or UCINET DL"},
}

var errNodeLink = errors.New(`the value is a whole graph in node-link JSON: put each edge on a line, as jq -c '(.links // .edges)[]' does`)

// isNodeLink recognises what D3 and NetworkX call so.
func isNodeLink(text string) bool {
	whole, err := wholeJSON(text)
	if err != nil {
		return false
	}
	o := whole.members()
	return o.has("nodes") && (o.has("links") || o.has("edges"))
}

func refuseForeignBytes(head []byte) error {
	const tarMagicAt = 257
	start := string(head)
	for _, f := range foreignBytes {
		if strings.HasPrefix(start, f.magic) {
			return fmt.Errorf("the file is %s: %s", f.what, f.remedy)
		}
	}
	if len(start) > tarMagicAt && strings.HasPrefix(start[tarMagicAt:], "ustar") && isBinary(head) {
		return fmt.Errorf("the file is a tar archive: %s", unpackIt)
	}
	if isBinary(head) {
		return fmt.Errorf("the file is binary, not text: %s", exportIt)
	}
	return nil
}

// isBinary tolerates a few control bytes, which spoil only their own record.
func isBinary(head []byte) bool {
	controls := count(head, func(c byte) bool { return c < ' ' && !isSpace(c) })
	return controls > 1 && controls*25 > len(head)
}

func refuseForeignText(s *sample) error {
	for _, f := range foreignText {
		for _, line := range []string{s.firstComment, s.lines[0]} {
			if f.first.MatchString(skipSpace(line[:min(len(line), 256)])) {
				return fmt.Errorf("the file is %s, which alpa does not read: %s", f.what, exportIt)
			}
		}
	}
	return nil
}
