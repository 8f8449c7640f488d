package codec

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// parser reads the records of one format.
type parser interface {
	// parse adds the events of one record, or returns ErrEmpty.
	parse(b *batch, text string) error
}

// format is one way to write events. To add one, write its file and list it in formats.
type format struct {
	name string
	// marks reports whether text starts as only this format does. It is nil
	// for a format that has no such mark.
	marks func(text string) bool
	// forTopic returns a parser that judges each value by itself, so that the
	// result does not depend on where reading began.
	forTopic func(*settings) (parser, error)
	// forFile may consume lines, such as a heading, that are no records.
	forFile func(*settings, *sample) (parser, error)
	// forDocument stands in for forFile where records are not lines.
	forDocument func(*file) document
	// opening, if set, matches the first comment or line of a file in this format and no other.
	opening *regexp.Regexp
	// listsNodes is set if a node has one name in the file, whichever end of an edge it is.
	listsNodes bool
}

var formats = []*format{&jsonFormat, &debeziumFormat, &paperFormat, &edgesFormat, &arrayFormat, &gephiFormat, &gmlFormat, &graphMLFormat, &pajekFormat, &matrixMarketFormat}

func formatNamed(name string) (*format, error) {
	if name == "" || name == "auto" {
		return nil, nil
	}
	names := []string{"auto"}
	for _, f := range formats {
		if f.name == name {
			return f, nil
		}
		names = append(names, f.name)
	}
	return nil, fmt.Errorf("--format: unknown format %s: use one of %s", quote(name), strings.Join(names, ", "))
}

// detectFormat lets several lines speak, since the first may be broken.
func detectFormat(settings *settings, s *sample) (*format, error) {
	const opening = 3
	if err := refuseForeignText(s); err != nil {
		return nil, err
	}
	if startsLikeGML(s.lines) {
		return &gmlFormat, nil
	}
	if startsLikeGephi(s.lines) && settings.names[sourceField] == "" {
		return &gephiFormat, nil
	}
	heading, _, headed := findHeading(settings, s.lines)
	best, bestVotes := &edgesFormat, 0
	for _, f := range formats {
		if f.marks == nil || headed && !slices.ContainsFunc(s.lines[:heading+1], f.marks) {
			continue
		}
		votes := count(s.lines, f.marks)
		early := slices.ContainsFunc(s.lines[:min(opening, len(s.lines))], f.marks)
		if votes > bestVotes && (early || 2*votes >= len(s.lines)) {
			best, bestVotes = f, votes
		}
	}
	if best == &edgesFormat && isTornJSON(s.lines[0]) {
		return &jsonFormat, nil
	}
	return best, nil
}

func count[T any](items []T, is func(T) bool) int {
	n := 0
	for _, item := range items {
		if is(item) {
			n++
		}
	}
	return n
}
