package codec

import "strings"

const (
	sampleLines = 100
	sampleBytes = 1 << 20
)

// sample is the start of a file, from which its format is settled.
type sample struct {
	lines                     []string // at least one; neither blanks nor comments
	firstComment, lastComment string   // of those above the first line
	opening                   string   // the start of the first line, which may be the whole file
	note                      func(string)
	dates                     *dateOrder

	in   *lineReader
	ends []int // where each of lines ends in the untaken text
}

// readComments consumes the comments at the top.
func (s *sample) readComments(c *charset) error {
	const openingBytes = 1024
	for {
		line, whole, err := s.in.peekStart(openingBytes)
		if err == nil && !whole && isFiller(strings.TrimPrefix(line, byteOrderMark)) {
			line, err = s.in.peek(0)
		}
		if err != nil {
			return err
		}
		text := strings.TrimPrefix(line, byteOrderMark)
		if !isFiller(text) {
			c.sawUTF8 = len(text) < len(line)
			s.in.takeBytes(len(line) - len(text))
			text = skipSpace(text)
			s.opening = text[:min(len(text), openingBytes)]
			return nil
		}
		if isComment(text) {
			if s.lastComment = text; s.firstComment == "" {
				s.firstComment = text
			}
		}
		s.in.take(line)
	}
}

// read looks at the lines below the comments. From a live source it waits only
// for a line that could be a record.
func (s *sample) read(f *file) error {
	if _, err := s.in.peek(0); err != nil {
		return err
	}
	charset := f.charset // a copy, so that later lines do not decide for earlier ones
	for offset := 0; len(s.lines) < sampleLines && offset < sampleBytes; {
		line, err := s.in.peek(offset)
		if err != nil {
			break // the reader meets it again in its turn
		}
		offset += len(line) + 1
		if line = charset.toUTF8(line); isFiller(line) && len(s.lines) > 0 {
			continue
		}
		s.lines, s.ends = append(s.lines, line[:min(len(line), sampleBytes)]), append(s.ends, offset-1)
		if f.live && !s.in.noWait {
			s.in.noWait = len(s.lines) > maxTitleLines+1 || endsWithRecord(f.settings, s.lines)
		}
	}
	s.in.noWait = false
	return nil //nolint:nilerr // a failed read only ends the sample
}

// skip consumes the first n lines. It can be called once.
func (s *sample) skip(n int) {
	if n > 0 {
		s.in.takeLines(s.ends[n-1])
	}
}

func isComment(line string) bool {
	line = skipSpace(line)
	return line != "" && (line[0] == '#' || line[0] == '%')
}

// isFiller reports whether a line is a comment or a blank row.
func isFiller(line string) bool {
	return isComment(line) || strings.Trim(line, " \t,;\"\x1A") == ""
}

// endsWithRecord reports whether the last line can be read without seeing more.
func endsWithRecord(s *settings, lines []string) bool {
	last := lines[len(lines)-1:]
	for _, f := range formats {
		if f.marks != nil && (f == s.format || f.marks(last[0])) {
			return true
		}
	}
	if at, _, headed := findHeading(s, lines); headed {
		return at < len(lines)-1
	}
	rows := guessSeparator(last).rows(last)
	_, err := guessColumns(rows)
	return err == nil || len(rows) > 0 && s.columns != nil
}
