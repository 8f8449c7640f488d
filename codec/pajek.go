package codec

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"example.com/alpa/alpa"
)

// pajekFormat is Pajek's .net, or the first network of a .paj project.
var pajekFormat = format{
	name:       "pajek",
	opening:    regexp.MustCompile(`(?i)^\*(vertices|network|edges|arcs|edgeslist|arcslist)(\s|$)`),
	listsNodes: true,
	forTopic:   onlyInFiles,
	forFile: func(s *settings, top *sample) (parser, error) {
		top.note("read as Pajek")
		label := s.names[nodeField]
		return &pajekParser{note: top.note, names: nodeLabels{byLabel: label != "" && !strings.EqualFold(label, "id")}}, nil
	},
}

type pajekParser struct {
	note      func(string)
	names     nodeLabels
	parseLine func(*batch, string) error // of the current section; nil if it is skipped
	over      bool                       // the network has ended

	vertices, firstMode int // the second is 0 unless there are two modes
	listed              int
	cell                int // of a matrix, the next
}

func (p *pajekParser) parse(b *batch, line string) error {
	switch line = strings.TrimSpace(line); {
	case isFiller(line):
		return ErrEmpty
	case line[0] == '*':
		return cmp.Or(p.beginSection(line), ErrEmpty)
	case p.parseLine == nil:
		return ErrEmpty
	case hasTooManyWords(line):
		return errTooManyEvents
	}
	return p.parseLine(b, line)
}

func (p *pajekParser) beginSection(line string) error {
	keyword, rest := cutWord(line)
	keyword, p.parseLine = strings.ToLower(keyword), nil
	if keyword == "*network" && p.vertices > 0 {
		p.over = true
		p.note("only the first network is read; to read another, give it a file")
	}
	if p.over {
		return nil
	}
	switch keyword {
	case "*vertices":
		count, rest := cutWord(rest)
		firstMode, _ := cutWord(rest)
		p.vertices, _ = smallNumber(count)
		p.firstMode, _ = smallNumber(firstMode)
		p.parseLine = p.parseVertex
		return nil
	case "*edges", "*arcs":
		p.parseLine = p.parseEdge
	case "*edgeslist", "*arcslist":
		p.parseLine = p.parseList
	case "*matrix":
		p.parseLine, p.cell = p.parseMatrixRow, 0
	case "*partition", "*vector", "*permutation", "*cluster", "*hierarchy":
		p.over = true // these have a *Vertices of their own
		return nil
	case "*network", "*description":
		return nil
	default:
		return fmt.Errorf("the section %s is not known, and its lines are skipped: use *Vertices, *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix", quote(keyword))
	}
	if p.listed < p.vertices {
		p.note("vertices that have neither a line nor an edge are left out")
	}
	return nil
}

func (p *pajekParser) parseVertex(b *batch, line string) (err error) {
	word, rest := cutWord(line)
	id := p.id(word, &err)
	if err != nil {
		return err
	}
	label, _ := cutWord(rest)
	if quoted, ok := strings.CutPrefix(skipSpace(rest), `"`); ok {
		label, _, _ = strings.Cut(quoted, `"`)
		label = strings.TrimSpace(label)
	}
	if p.listed++; !p.names.byLabel && label != "" && label != id {
		p.note(labelHint("label"))
	}
	if err := p.names.declare(id, label); err != nil {
		return err
	}
	return b.add(&alpa.Event{Op: alpa.AddNode, Source: p.names.name(id, &err)})
}

// id sets *err unless the word is the number of a vertex.
func (p *pajekParser) id(word string, err *error) string {
	n, ok := smallNumber(word)
	switch {
	case word == "":
		*err = errors.New("an edge needs both a source and a target: write the numbers of both")
	case !ok:
		*err = fmt.Errorf("%s is not the number of a vertex: write one from the list under *Vertices", quote(word))
	case p.vertices > 0 && n > p.vertices:
		*err = fmt.Errorf("vertex %d is beyond the %d that *Vertices announces: correct one of the two", n, p.vertices)
	case word[0] == '0':
		return strconv.Itoa(n)
	}
	return word
}

func (p *pajekParser) addEdge(b *batch, source, target string, weight float64) (err error) {
	if source, target = p.id(source, &err), p.id(target, &err); err != nil {
		return err
	}
	e := alpa.Event{Source: p.names.name(source, &err), Target: p.names.name(target, &err), Weight: weight}
	if err != nil {
		return err
	}
	return b.add(&e)
}

func (p *pajekParser) parseEdge(b *batch, line string) error {
	source, rest := cutWord(line)
	if strings.HasSuffix(source, ":") { // the number of a relation
		source, rest = cutWord(rest)
	}
	target, rest := cutWord(rest)
	value, rest := cutWord(rest)
	// Without a weight, a parameter such as "c Blue" or the times "[1-5]" may follow.
	if value == "" || value[0] == '[' || rest != "" && unicode.IsLetter(rune(value[0])) {
		return p.addEdge(b, source, target, 1)
	}
	weight, err := decimalMark(0).parse(value)
	if err != nil {
		return err
	}
	return p.addEdge(b, source, target, weight)
}

func (p *pajekParser) parseList(b *batch, line string) error {
	source, rest := cutWord(line)
	if rest == "" {
		return p.addEdge(b, source, source, 1) // a loop adds only the node
	}
	for target, rest := cutWord(rest); target != ""; target, rest = cutWord(rest) {
		if err := p.addEdge(b, source, target, 1); err != nil {
			return err
		}
	}
	return nil
}

// parseMatrixRow counts cells, since a row may be wrapped. With two modes, the columns are the second.
func (p *pajekParser) parseMatrixRow(b *batch, line string) (first error) {
	cell, width := p.cell, p.vertices-p.firstMode
	if width <= 0 {
		return fatal{errors.New("the size of the matrix is not known: put a line such as *Vertices 34 above it")}
	}
	for word, rest := cutWord(line); word != ""; word, rest = cutWord(rest) {
		if first == nil {
			var weight float64
			if weight, first = decimalMark(0).parse(word); weight != 0 {
				first = p.addEdge(b, strconv.Itoa(cell/width+1), strconv.Itoa(cell%width+1+p.firstMode), weight)
			}
		}
		cell++
	}
	if !b.dryRun || first != nil {
		p.cell = cell
	}
	if first == nil && b.count == 0 && !b.dryRun {
		return ErrEmpty
	}
	return first
}

func hasTooManyWords(line string) bool {
	if len(line) <= 2*MaxRecordEvents {
		return false
	}
	words := 0
	for word, rest := cutWord(line); word != "" && words <= MaxRecordEvents; word, rest = cutWord(rest) {
		words++
	}
	return words > MaxRecordEvents
}
