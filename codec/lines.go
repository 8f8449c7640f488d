package codec

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

const blockBytes = 64 << 10

// errWouldWait ends a read that may not wait. Nothing is lost: it can be tried again.
var errWouldWait = errors.New("more input is needed")

// lineReader gives lines as substrings of blocks that are never overwritten,
// and lets a parser look ahead before it takes a record.
type lineReader struct {
	src    io.Reader
	number int  // of the first line in text
	noWait bool // fail with errWouldWait instead of reading src

	text     string // read and not yet taken, with every line end as \n; a suffix of block
	block    strings.Builder
	scratch  []byte
	afterCR  bool
	skipping bool // text starts within a line that was too long
	err      error
}

func newLineReader(src io.Reader) *lineReader {
	return &lineReader{src: src, number: 1, scratch: make([]byte, blockBytes)}
}

// peek returns the line that starts at a byte offset into the untaken text.
// It fails with errTooLong if that line ends past MaxRecordBytes.
func (l *lineReader) peek(offset int) (string, error) {
	for searched := offset; ; {
		if i := strings.IndexByte(l.text[searched:], '\n'); i >= 0 {
			if searched+i > MaxRecordBytes {
				return "", errTooLong
			}
			return l.text[offset : searched+i], nil
		}
		if searched = len(l.text); searched > MaxRecordBytes {
			return "", errTooLong
		}
		if err := l.fill(); err != nil {
			return "", err
		}
	}
}

// take consumes a line that peek returned.
func (l *lineReader) take(line string) {
	l.text = l.text[len(line)+1:]
	l.number++
}

// takeLines consumes and returns the lines that end at a byte offset.
func (l *lineReader) takeLines(end int) string {
	lines := l.text[:end]
	l.number += strings.Count(lines, "\n")
	l.take(lines)
	return lines
}

// skipLongLine drops a line that may not have ended yet. The rest is dropped
// as it arrives, so that even an endless line is reported.
func (l *lineReader) skipLongLine() {
	var ended bool
	_, l.text, ended = strings.Cut(l.text, "\n")
	l.skipping = !ended
	l.number++
}

func (l *lineReader) fill() error {
	if l.err != nil {
		return l.err
	}
	if l.noWait {
		return errWouldWait
	}
	var n int
	n, l.err = l.src.Read(l.scratch)
	data := l.unifyLineEnds(l.scratch[:n])
	if l.skipping {
		var ended bool
		_, data, ended = bytes.Cut(data, []byte{'\n'})
		l.skipping = !ended
	}
	l.append(data)
	// After any other error, an unfinished line is torn and must not be read.
	if errors.Is(l.err, io.EOF) && l.text != "" && l.text[len(l.text)-1] != '\n' {
		l.append([]byte{'\n'})
	}
	return nil
}

func (l *lineReader) append(data []byte) {
	size := len(l.text) + len(data)
	if l.block.Cap()-l.block.Len() < len(data) {
		// Growing in few, large steps keeps the garbage of a long line small.
		room := 4 * blockBytes
		for room < size {
			room *= 4
		}
		if room >= MaxRecordBytes {
			room = max(size, MaxRecordBytes+2*blockBytes)
		}
		l.block = strings.Builder{}
		l.block.Grow(room)
		l.block.WriteString(l.text)
	}
	l.block.Write(data)
	l.text = l.block.String()[l.block.Len()-size:]
}

// unifyLineEnds turns CR and CRLF into LF, in place.
func (l *lineReader) unifyLineEnds(data []byte) []byte {
	if !l.afterCR && bytes.IndexByte(data, '\r') < 0 {
		return data
	}
	out := data[:0]
	for _, c := range data {
		if c == '\r' {
			out = append(out, '\n')
		} else if c != '\n' || !l.afterCR {
			out = append(out, c)
		}
		l.afterCR = c == '\r'
	}
	return out
}
