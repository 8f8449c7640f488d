package codec

import (
	"regexp"
	"slices"
)

// konectHeader is the first line of KONECT's lists, which Network Repository often keeps.
var konectHeader = regexp.MustCompile(`^\s*%\s*(sym|asym|bip)\s+(\w+)\s*$`)

var dynamicColumns = []field{sourceField, targetField, opField, timeField}

// konect is what that line says about the rows.
type konect struct {
	twoSided bool // each side numbers its nodes from 1
	dynamic  bool // the third column is +1 to add an edge and -1 to remove it
}

func readKONECTHeader(comment string) (k konect, found bool) {
	words := konectHeader.FindStringSubmatch(comment)
	if words == nil {
		return k, false
	}
	return konect{twoSided: words[1] == "bip", dynamic: words[2] == "dynamic"}, true
}

func (k konect) columns(rows [][]string) []field {
	width := len(plainColumns)
	for _, row := range rows {
		width = min(max(width, len(row)), len(fullColumns))
	}
	if k.dynamic {
		return dynamicColumns[:width]
	}
	return fullColumns[:width]
}

// translate rewrites the cells of a row as any other list would have them.
func (k konect) translate(columns []field, cells []string) {
	for i := range min(len(columns), len(cells)) {
		switch f := columns[i]; {
		case cells[i] == "":
		case k.twoSided && f == sourceField:
			cells[i] = "left:" + cells[i]
		case k.twoSided && f == targetField:
			cells[i] = "right:" + cells[i]
		case k.dynamic && f == opField && slices.Contains([]string{"1", "+1"}, cells[i]):
			cells[i] = "+"
		case k.dynamic && f == opField && cells[i] == "-1":
			cells[i] = "-"
		}
	}
}
