package codec

import (
	"errors"
	"fmt"
	"strings"
)

const maxColumns = 10_000

var (
	errOpenQuote      = errors.New(`a quote is not closed: close it, and write a quote within a cell as ""`)
	errAfterQuote     = errors.New(`text follows a closing quote: quote the whole cell, and write a quote within it as ""`)
	errTooManyColumns = fmt.Errorf("the row is over the limit of %d columns: write one edge on each line", maxColumns)
)

// separator is the byte between cells. A space stands for any run of spaces and tabs.
type separator byte

const whitespace separator = ' '

// separators are in order of trust: a comma is more often part of a cell than a tab is.
var separators = []separator{'\t', ';', ',', '|', whitespace}

func (sep separator) String() string {
	return map[separator]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "bars", whitespace: "whitespace"}[sep]
}

// split appends the cells of a row, without padding and quotes. Empty cells at
// the end are left off.
func (sep separator) split(cells []string, row string) (_ []string, err error) {
	for len(cells) <= maxColumns {
		for row != "" && isBlank(row[0]) && (sep != '\t' || row[0] != '\t') {
			row = row[1:]
		}
		if row == "" {
			for len(cells) > 0 && cells[len(cells)-1] == "" {
				cells = cells[:len(cells)-1]
			}
			return cells, nil
		}
		var cell string
		switch {
		case row[0] == '"':
			if cell, row, err = sep.cutQuoted(row); err != nil {
				return cells, err
			}
		case sep == whitespace:
			cell, row = cutWordOrTime(row)
		default:
			cell, row = sep.cutPlain(row)
		}
		cells = append(cells, trimCell(cell))
	}
	return cells, errTooManyColumns
}

// cutPlain beats strings.Cut on cells of a few bytes, which most are.
func (sep separator) cutPlain(row string) (cell, rest string) {
	for i := range len(row) {
		if row[i] == byte(sep) {
			return row[:i], row[i+1:]
		}
	}
	return row, ""
}

func trimCell(cell string) string {
	if cell != "" && cell[0]-'!' < '~'-' ' && cell[len(cell)-1]-'!' < '~'-' ' {
		return cell // both ends are visible ASCII
	}
	return strings.TrimSpace(cell)
}

// cutWordOrTime keeps "2026-01-05 10:00" together.
func cutWordOrTime(row string) (cell, rest string) {
	cell, rest = cutWord(row)
	if len(cell) == len("2026-01-05") && cell[4] == '-' && cell[7] == '-' && len(rest) >= len(" 10:00") && rest[0] == ' ' && rest[3] == ':' {
		_, rest = cutWord(rest)
		return row[:len(row)-len(rest)], rest
	}
	return cell, rest
}

func (sep separator) cutQuoted(row string) (cell, rest string, err error) {
	end := 1
	for {
		i := strings.IndexByte(row[end:], '"')
		if i < 0 {
			return "", "", errOpenQuote
		}
		if end += i + 1; end == len(row) || row[end] != '"' {
			break
		}
		end++
	}
	cell, rest = strings.ReplaceAll(row[1:end-1], `""`, `"`), row[end:]
	for ; rest != ""; rest = rest[1:] {
		if rest[0] == byte(sep) || sep == whitespace && rest[0] == '\t' {
			return cell, rest[1:], nil
		}
		if !isBlank(rest[0]) {
			return "", "", errAfterQuote
		}
	}
	return cell, "", nil
}

// rows splits the lines that can be split into two cells or more.
func (sep separator) rows(lines []string) [][]string {
	rows := make([][]string, 0, len(lines))
	for _, line := range lines {
		if cells, err := sep.split(nil, line); err == nil && len(cells) > 1 {
			rows = append(rows, cells)
		}
	}
	return rows
}

// guessSeparator takes the most trusted separator that splits most lines.
func guessSeparator(lines []string) separator {
	var buffer [8]string
	for _, sep := range separators[:len(separators)-1] {
		split, spaced := 0, 0
		for _, line := range lines {
			if strings.IndexByte(line, byte(sep)) < 0 {
				continue
			}
			if cells, err := sep.split(buffer[:0], line); len(cells) > 1 || errors.Is(err, errOpenQuote) {
				split++
				if len(cells) > 1 && isSpacedRow(cells[0], line) {
					spaced++
				}
			}
		}
		if 2*split >= len(lines) && spaced < split {
			return sep
		}
	}
	return whitespace
}

// isSpacedRow recognises "1 2<tab>3" and "a b 0,5": two ends with a space
// between them, then only numbers or NetworkX's attributes.
func isSpacedRow(firstCell, line string) bool {
	if !strings.Contains(firstCell, " ") || strings.Contains(line, `"`) {
		return false
	}
	_, rest := cutWord(line)
	target, rest := cutWord(rest)
	word, rest := cutWord(rest)
	if strings.ContainsAny(target, ",;|") || word == "" {
		return false
	}
	for word != "" && isNumber(word) {
		word, rest = cutWord(rest)
	}
	return word == "" || word[0] == '{'
}
