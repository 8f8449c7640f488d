package codec

import (
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/alpa/alpa"
)

// spanner is a parser whose records may cover several lines.
type spanner interface {
	// span is asked when the first line is no record by itself. It returns the
	// offset at which the record ends.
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

	line      int // of the last record
	text      string
	hadRecord bool
}

func newFile(in input, src io.Reader, s *settings) (*file, error) {
	note := func(text string) { s.notes.add(in.name, text) }
	src, err := unpack(src, note)
	if err != nil {
		return nil, err
	}
	lines := newLineReader(src)
	return &file{input: in, settings: s, in: lines, batch: batch{renaming: s.renaming}, charset: charset{note: note}, sample: sample{in: lines, note: note}}, nil
}

func (f *file) settleFormat() (err error) {
	if err = f.sample.read(f); err != nil {
		return err
	}
	format := f.settings.format
	if format == nil {
		if format, err = detectFormat(f.settings, &f.sample); err != nil {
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
		if err == nil {
			f.hadRecord = true
			return r, nil
		}
		if errors.Is(err, io.EOF) && !f.hadRecord && !f.snapshot {
			f.settings.notes.add(f.name, "the file has no events")
		}
		if !errors.Is(err, ErrEmpty) {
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
		if end, err = s.span(f.in, f.text); err != nil {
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

// inputFault turns a line that is too long into a bad record, and passes on other errors.
func (f *file) inputFault(err error) error {
	if !errors.Is(err, errTooLong) {
		return err
	}
	f.line, f.text = f.in.number, ""
	f.in.skipLongLine()
	return f.reject(err)
}

// place names the file, and the line once its records have begun.
func (f *file) place() string {
	if f.parser == nil {
		return f.name
	}
	return fmt.Sprintf("%s:%d", f.name, f.in.number)
}

// reject blames the last record.
func (f *file) reject(cause error) error {
	return &RecordError{File: f.name, Line: f.line, Text: f.text, Err: cause}
}
