package codec

import (
	"errors"
	"fmt"
	"strings"
)

// The columns that a list without a heading can be taken to have.
var (
	plainColumns         = []field{sourceField, targetField}
	weightedColumns      = []field{sourceField, targetField, weightField}
	timedColumns         = []field{sourceField, targetField, timeField}
	fullColumns          = []field{sourceField, targetField, weightField, timeField}
	timeThirdColumns     = []field{sourceField, targetField, timeField, weightField}
	datedColumns         = []field{timeField, sourceField, targetField}
	datedWeightedColumns = []field{timeField, sourceField, targetField, weightField}
)

// guessColumns tells columns by their number and content, or refuses to.
func guessColumns(rows [][]string) ([]field, error) {
	width := usualWidth(rows)
	first, second, third, fourth := column(rows, 0), column(rows, 1), column(rows, 2), column(rows, 3)
	switch {
	case width < 2:
		return nil, errors.New("no row has two columns: write a source and a target on each line, or name the format with --format")
	case width == 2 && third.most(isNumber) && !third.most(isPlainlyTime):
		return weightedColumns, nil // weights of 1 are left out
	case width == 2:
		return plainColumns, nil
	case width > 4:
	case first.most(isPlainlyTime) && !second.most(isPlainlyTime) && !third.most(isPlainlyTime) && !fourth.most(isPlainlyTime):
		if !first.most(isDate) {
			break // large numbers may as well be ids
		}
		if width == 3 {
			return datedColumns, nil
		}
		if fourth.most(isNumber) {
			return datedWeightedColumns, nil
		}
	case width == 3 && third.most(isPlainlyTime):
		return timedColumns, nil
	case width == 3 && third.most(isNumber):
		return weightedColumns, nil
	case width == 3:
	case third.most(isPlainlyTime) && fourth.most(isNumber) && !fourth.most(isPlainlyTime):
		return timeThirdColumns, nil
	case (third.most(isNumber) || !third.some()) && fourth.most(isValue):
		return fullColumns, nil
	}
	return nil, fmt.Errorf("cannot tell what the %d columns of %s are: name them, as in --columns source,target or --columns time,source,target", width, quote(strings.Join(rows[0], " ")))
}

// usualWidth is the commonest number of cells, without any comment at the end.
func usualWidth(rows [][]string) int {
	var counts [64]int
	usual := 0
	for _, row := range rows {
		width := 2
		for width < min(len(row), len(counts)-1) && !isComment(row[width]) {
			width++
		}
		if counts[width]++; counts[width] > counts[usual] {
			usual = width
		}
	}
	return usual
}

// cellsOf is one column of some rows.
type cellsOf struct {
	rows  [][]string
	index int
}

func column(rows [][]string, index int) cellsOf { return cellsOf{rows, index} }

// tally counts the cells that are not empty, and those among them that pass.
func (c cellsOf) tally(is func(string) bool) (passed, filled int) {
	for _, row := range c.rows {
		if c.index < len(row) && row[c.index] != "" {
			if filled++; is(row[c.index]) {
				passed++
			}
		}
	}
	return passed, filled
}

func (c cellsOf) some() bool {
	_, filled := c.tally(func(string) bool { return true })
	return filled > 0
}

func (c cellsOf) most(is func(string) bool) bool {
	passed, filled := c.tally(is)
	return passed > 0 && 2*passed >= filled
}

func (c cellsOf) all(is func(string) bool) bool {
	passed, filled := c.tally(is)
	return passed > 0 && passed == filled
}

// mark returns the decimal mark that the cells prove, if any.
func (c cellsOf) mark() decimalMark {
	for _, mark := range []decimalMark{',', '.'} {
		if shown, _ := c.tally(func(s string) bool { return markShownBy(s) == mark }); shown > 0 {
			return mark
		}
	}
	return 0
}

func isValue(cell string) bool { return isNumber(cell) || isDate(cell) }

// isDate includes 03/04/2024, so that its row gets the message about dates.
func isDate(cell string) bool {
	if len(cell) < len("1/1/24") || isNumber(cell) {
		return false
	}
	_, err := ParseTime(cell)
	return err == nil || errors.Is(err, errDateOrder) && !strings.Contains(cell, ".") || isDigit(cell[0]) && strings.Count(cell, "/") == 2
}

// isPlainlyTime takes a number for a time only from 1980 to 2099, in any unit.
func isPlainlyTime(cell string) bool {
	if t, ok := parseEpoch(cell); ok {
		return t.Year() >= 1980 && t.Year() < 2100
	}
	return isDate(cell)
}
