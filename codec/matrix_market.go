package codec

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/alpa/alpa"
)

// matrixMarketFormat is an adjacency matrix, sparse or dense.
var matrixMarketFormat = format{
	name:     "mtx",
	opening:  regexp.MustCompile(`(?i)^%+\s*MatrixMarket`),
	forTopic: onlyInFiles,
	forFile:  newMatrixParser,
}

type matrixParser struct {
	rows, columns   int
	announced, seen int // entries

	dense       bool
	triangular  bool // a dense matrix lists only the lower half
	diagonal    int  // 1 if that half starts below the diagonal
	row, column int  // of a dense matrix's next value
}

func newMatrixParser(_ *settings, top *sample) (parser, error) {
	banner := strings.Fields(strings.ToLower(top.firstComment))
	has := func(word string) bool { return slices.Contains(banner, word) }
	if has("complex") {
		return nil, errors.New("the matrix is complex, and a weight is a real number: export its magnitudes")
	}
	p := &matrixParser{dense: has("array"), triangular: has("symmetric") || has("skew-symmetric"), column: 1}
	if has("skew-symmetric") {
		p.diagonal = 1
	}
	p.row = 1 + p.diagonal
	if err := p.readSize(top.lines[0]); err != nil {
		return nil, err
	}
	top.skip(1)
	if p.rows == p.columns {
		top.note("read as Matrix Market; rows without an entry are left out")
	} else {
		top.note("read as Matrix Market; the matrix is not square, so its nodes are named row:1 and column:1")
	}
	return p, nil
}

func (p *matrixParser) readSize(line string) error {
	sizes, example := []*int{&p.rows, &p.columns, &p.announced}, "rows, columns and entries, such as 62 62 159"
	if p.dense {
		sizes, example = sizes[:2], "rows and columns, such as 62 62"
	}
	rest := line
	for _, size := range sizes {
		var word string
		word, rest = cutWord(rest)
		n, err := strconv.ParseUint(word, 10, 31)
		if err != nil {
			return fmt.Errorf("%s is not the size of the matrix: start with its %s, or use --format edges", quote(line), example)
		}
		*size = int(n)
	}
	if p.dense && p.triangular {
		p.announced = p.rows * (p.rows + 1 - 2*p.diagonal) / 2
	} else if p.dense {
		p.announced = p.rows * p.columns
	}
	return nil
}

func (p *matrixParser) parse(b *batch, line string) error {
	if isFiller(line) {
		return ErrEmpty
	}
	if b.dryRun { // only a line of a million cells is tried first
		return errTooManyColumns
	}
	if p.seen++; p.dense {
		return p.parseValue(b, strings.TrimSpace(line))
	}
	first, rest := cutWord(line)
	second, rest := cutWord(rest)
	value, _ := cutWord(rest)
	row, isRow := smallNumber(first)
	column, isColumn := smallNumber(second)
	if !isRow || !isColumn {
		return fmt.Errorf("%s is not an entry: write a row, a column and any value, such as 3 1 0.5", quote(line))
	}
	weight := 1.0
	if value != "" {
		var err error
		if weight, err = decimalMark(0).parse(value); err != nil {
			return err
		}
	}
	return p.add(b, row, column, weight)
}

// parseValue reads a dense matrix, which goes down each column in turn.
func (p *matrixParser) parseValue(b *batch, value string) error {
	row, column := p.row, p.column
	if p.row++; p.row > p.rows {
		if p.column, p.row = p.column+1, 1; p.triangular {
			p.row = p.column + p.diagonal
		}
	}
	weight, err := parseWeight(value)
	if weight == 0 {
		return cmp.Or(err, ErrEmpty)
	}
	return p.add(b, row, column, weight)
}

func (p *matrixParser) add(b *batch, row, column int, weight float64) error {
	if row > p.rows || column > p.columns {
		return fmt.Errorf("entry %d %d lies outside the matrix of %d by %d: correct it, or the line with the size", row, column, p.rows, p.columns)
	}
	e := alpa.Event{Source: strconv.Itoa(row), Target: strconv.Itoa(column), Weight: weight}
	if p.rows != p.columns {
		e.Source, e.Target = "row:"+e.Source, "column:"+e.Target
	}
	return b.add(&e)
}

func (p *matrixParser) finish() error {
	if p.seen != p.announced {
		return fmt.Errorf("the matrix announces %d entries and has %d: copy the file again, or correct the line with the size", p.announced, p.seen)
	}
	return nil
}
