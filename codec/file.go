package codec

import (
	"errors"
	"io"
	"time"

	"example.com/alpa/alpa"
)

// spanner is a parser whose records may cover several lines.
type spanner interface {
	// span is asked when the first line is no record by itself. It returns the
	// offset at which the record ends, also with errTooLong.
	span(in *lineReader, first string) (end int, err error)
	// faultLine returns how many lines into the record the last parse failed.
	faultLine() int
}

// file reads the records of one input.
type file struct {
	input
	settings *settings
	in       *lineReader
	charset  charset
	sample   sample
	parser   parser // nil until the format is settled
	batch    batch

	line int // of the last record
	text string
}

func newFile(in input, src io.Reader, s *settings) (*file, error) {
	note := func(text string) { s.notes.add(in.name, text) }
	src, err := unpack(src, note)
	if err != nil {
		return nil, err
	}
	lines := newLineReader(src)
	return &file{input: in, settings: s, in: lines, charset: charset{note: note}, sample: sample{in: lines, note: note}}, nil
}

func (f *file) settleFormat() (err error) {
	if err = f.sample.read(f); err != nil {
		return err
	}
	format := f.settings.format
	if format == nil {
		if format, err = detectFormat(&f.sample); err != nil {
			return err
		}
	}
	f.parser, err = format.forFile(f.settings, &f.sample)
	f.sample = sample{}
	return err
}

func (f *file) read(dst []alpa.Event) (Record, error) {
	for {
		r, err := f.readLine(dst)
		if err == nil || !errors.Is(err, ErrEmpty) {
			return r, err
		}
	}
}

func (f *file) readLine(dst []alpa.Event) (Record, error) {
	if f.parser == nil {
		if err := f.settleFormat(); err != nil {
			return Record{Events: dst}, f.inputFault(err)
		}
	}
	line, err := f.in.peek(0)
	if err != nil {
		return Record{Events: dst}, f.inputFault(err)
	}
	f.line, f.text = f.in.number, line
	r, err := f.batch.fill(f.parser, dst, f.charset.toUTF8(line), time.Time{})
	if err != nil && !errors.Is(err, ErrEmpty) {
		return f.readSpan(dst, err)
	}
	f.in.take(line)
	return r, err
}

// readSpan tries a line that failed again, with the lines that belong to it.
func (f *file) readSpan(dst []alpa.Event, cause error) (Record, error) {
	r, end := Record{Events: dst}, len(f.text)
	s, spans := f.parser.(spanner)
	if spans {
		var err error
		if end, err = s.span(f.in, f.text); errors.Is(err, errTooLong) {
			return r, errLongValue
		} else if err != nil {
			return r, err
		}
	}
	if end == len(f.text) {
		f.in.take(f.text)
		return r, f.reject(cause)
	}
	f.text = f.in.takeLines(end)
	r, err := f.batch.fill(f.parser, dst, f.charset.toUTF8(f.text), time.Time{})
	if err != nil {
		f.line += s.faultLine()
		return r, f.reject(err)
	}
	return r, nil
}

// errLongValue is final: the lines that follow are parts of a record, and must not be applied alone.
var errLongValue = errors.New("a JSON value that starts here is over the limit of 64 MiB: write one event on each line, as jq -c '.[]' does")

// inputFault turns a line that is too long into a bad record, and passes on other errors.
func (f *file) inputFault(err error) error {
	if !errors.Is(err, errTooLong) {
		return err
	}
	f.line, f.text = f.in.number, ""
	f.in.skipLongLine()
	return f.reject(err)
}

// reject blames the last record.
func (f *file) reject(cause error) error {
	return &RecordError{File: f.name, Line: f.line, Text: f.text, Err: cause}
}
