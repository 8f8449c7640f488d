package codec

import (
	"fmt"
	"strings"

	"example.com/alpa/alpa"
)

// maxTokenBytes bounds one tag, text or string of GraphML or GML.
const maxTokenBytes = 4 << 20

var (
	errLongToken    = fmt.Errorf("a tag, text or string is over the limit of %d MiB: close it, or leave out embedded images", maxTokenBytes>>20)
	errDeepDocument = fmt.Errorf("the file is nested deeper than the limit of %d: flatten it", maxDepth)
)

// document reads a format whose records are not lines. Its errors are those of [Reader.Read], or ErrEmpty.
type document interface {
	read(dst []alpa.Event) (Record, error)
}

func onlyInFiles(s *settings) (parser, error) {
	return nil, fmt.Errorf("--format %s is for files: put them on the topic with alpa send, and leave the flag out here", s.format.name)
}

// formatOpenedBy returns the format that announces itself at the top of a file, or nil.
func formatOpenedBy(s *sample) *format {
	for _, f := range formats {
		if f.opening != nil && (f.opening.MatchString(skipSpace(s.firstComment)) || f.opening.MatchString(s.opening)) {
			return f
		}
	}
	return nil
}

// firstLines joins the starts of the first few lines.
func firstLines(lines []string) (text string) {
	for _, line := range lines[:min(len(lines), maxTitleLines)] {
		text += line[:min(len(line), 4*alpa.MaxIDBytes)] + "\n"
	}
	return text
}

// peekStart returns the first line, or at least its first n bytes.
func (l *lineReader) peekStart(n int) (start string, whole bool, err error) {
	for {
		if start, _, whole = strings.Cut(l.text, "\n"); whole || len(start) >= n {
			return start, whole, nil
		}
		if err := l.fill(); err != nil {
			return "", false, err
		}
	}
}

// peekUntil returns the text before the first byte, from an offset on, that passes.
func (l *lineReader) peekUntil(offset int, ends func(byte) bool) (string, error) {
	for i := offset; ; {
		for ; i < len(l.text); i++ {
			if ends(l.text[i]) {
				return l.text[:i], nil
			}
		}
		if i > maxTokenBytes {
			return "", errLongToken
		}
		if err := l.fill(); err != nil {
			return "", err
		}
	}
}

// takeBytes consumes and returns text that need not end with a line.
func (l *lineReader) takeBytes(n int) string {
	taken := l.text[:n]
	l.text, l.number = l.text[n:], l.number+strings.Count(taken, "\n")
	return taken
}

// nextVisible consumes any space, and returns the byte that follows it.
func (l *lineReader) nextVisible() (byte, error) {
	for {
		if l.takeBytes(len(l.text) - len(skipSpace(l.text))); l.text != "" {
			return l.text[0], nil
		}
		if err := l.fill(); err != nil {
			return 0, err
		}
	}
}
