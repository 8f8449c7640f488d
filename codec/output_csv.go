package codec

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"example.com/alpa/alpa"
)

// CSVHeading names the columns of [AppendMembershipCSV] and [AppendChangeCSV].
// The node and its community come first, where other tools look for them.
const CSVHeading = "node,community,previous,type,step,time,graph,size,from,into,hubs,seq"

// AppendMembershipCSV writes a membership of step s as a row, without a newline.
// Its type is "membership", or "removed" for a node that is gone.
func AppendMembershipCSV(dst []byte, s *alpa.Step, m alpa.Membership) []byte {
	kind := "membership"
	if m.Removed {
		kind = "removed"
	}
	dst = appendCommunityCell(appendCommunityCell(appendTextCell(dst, m.Node), m.Community), m.Previous)
	return append(appendStepCells(dst, kind, s), ",,,,,"...)
}

// AppendChangeCSV writes a life-cycle event of step s as a row, without a
// newline. Its lists are JSON arrays, which no spreadsheet takes for numbers.
func AppendChangeCSV(dst []byte, s *alpa.Step, c *alpa.Change) []byte {
	dst = appendStepCells(append(appendCommunityCell(dst, c.Community), ','), string(c.Type), s)
	size := 0
	for _, into := range c.Into {
		if into.Community == c.Community {
			size = into.Size
		}
	}
	dst = appendInt(dst, ",", int64(size))
	appendID := func(dst []byte, s alpa.Size) []byte { return appendInt(dst, "", s.Community) }
	dst = appendListCell(appendListCell(dst, c.From, appendID), c.Into, appendID)
	return appendInt(appendListCell(dst, c.Hubs, appendString), ",", c.Seq)
}

func appendCommunityCell(dst []byte, id int64) []byte {
	if id == 0 {
		return append(dst, ',')
	}
	return appendInt(dst, ",", id)
}

func appendStepCells(dst []byte, kind string, s *alpa.Step) []byte {
	dst = append(appendInt(append(append(dst, ','), kind...), ",", s.Number), ',')
	if !s.Time.IsZero() {
		dst = s.Time.UTC().AppendFormat(dst, time.RFC3339Nano)
	}
	return appendTextCell(append(dst, ','), s.Graph)
}

func appendListCell[T any](dst []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	list := []byte{'['}
	for i, item := range items {
		if i > 0 {
			list = append(list, ',')
		}
		list = appendItem(list, item)
	}
	return appendTextCell(append(dst, ','), string(list)+"]")
}

// formulaStarts make a spreadsheet evaluate a cell. The apostrophe that disarms
// them is among them, so that dropping one apostrophe always gives the text back.
const formulaStarts = "=+-@＝＋－＠'"

func appendTextCell(dst []byte, text string) []byte {
	if first, _ := utf8.DecodeRuneInString(text); strings.ContainsRune(formulaStarts, first) || unicode.IsSpace(first) || unicode.IsControl(first) {
		text = "'" + text
	}
	// Some spreadsheets split at semicolons or tabs, and many readers take # and % for comments.
	if !strings.ContainsAny(text, "\",;\t\r\n#%") && !strings.HasSuffix(text, " ") {
		return append(dst, text...)
	}
	return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}
