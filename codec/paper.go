package codec

import (
	"fmt"

	"example.com/alpa/alpa"
)

// paperFormat is the input of the paper's own tool: "+ u", "+ u v", "- u v" and "- u".
var paperFormat = format{
	name:     "lines",
	marks:    startsWithSign,
	forTopic: func(*settings) (parser, error) { return paperParser{}, nil },
	forFile:  func(*settings, *sample) (parser, error) { return paperParser{}, nil },
}

func startsWithSign(text string) bool {
	text = skipSpace(text)
	return len(text) > 1 && (text[0] == '+' || text[0] == '-') && isBlank(text[1])
}

type paperParser struct{}

func (paperParser) parse(b *batch, text string) error { return parseLines(b, text, parsePaperLine) }

func parsePaperLine(b *batch, line string) error {
	sign, rest := cutWord(line)
	if sign == "" || sign[0] == '#' {
		return ErrEmpty
	}
	var words [4]string
	n := 0
	for ; n < len(words); n++ {
		var word string
		// Where a node may stand, "#go" is a name and only a lone # starts a comment.
		if word, rest = cutWord(rest); word == "" || word == "#" || n >= 2 && word[0] == '#' {
			break
		}
		words[n] = word
	}
	e := alpa.Event{Source: words[0], Target: words[1]}
	switch {
	case sign == "+" && n == 1:
		e.Op = alpa.AddNode
	case sign == "+" && n == 2:
		e.Weight = 1
	case sign == "+" && n == 3:
		var err error
		if e.Weight, err = parseWeight(words[2]); err != nil {
			return err
		}
	case sign == "-" && n == 1:
		e.Op = alpa.RemoveNode
	case sign == "-" && n == 2:
		e.Op = alpa.RemoveEdge
	default:
		return fmt.Errorf(`line %s is not an event: write "+ u", "+ u v", "+ u v weight", "- u v" or "- u"`, quote(line))
	}
	return b.add(&e)
}
