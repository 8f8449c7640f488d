package codec

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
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

// finisher is a parser that can tell at the end of its file whether something is missing.
type finisher interface{ finish() error }

// fatal is a parser's error that spoils the rest of the file too.
type fatal struct{ error }

// noStamp is the time of an event in a file that gives none.
var noStamp time.Time

// file reads the records of one input.
type file struct {
	input
	settings *settings
	in       *lineReader
	charset  charset
	sample   sample
	parser   parser   // for lines
	document document // while records are not lines
	settled  bool     // the format is
	batch    batch

	line      int // of the last record
	text      string
	records   int  // good and bad; a long array counts as one
	loneArray bool // the first record is a JSON array
	hadRecord bool
	finished  bool
}

func newFile(in input, src io.Reader, s *settings) (*file, error) {
	f := &file{input: in, settings: s, batch: batch{conventions: s.conventions}}
	src, err := unpack(src, f.note)
	if err != nil {
		return nil, err
	}
	f.in, f.charset.note = newLineReader(src), f.note
	f.sample = sample{in: f.in, note: f.note, dates: &f.batch.dates}
	return f, nil
}

func (f *file) note(text string) { f.settings.notes.add(f.name, text) }

func (f *file) settleFormat() (err error) {
	if err = f.sample.readComments(&f.charset); err != nil {
		return err
	}
	format := cmp.Or(f.settings.format, formatOpenedBy(&f.sample))
	if format != nil && format.opening != nil {
		if f.live = false; f.settings.columns != nil { // nobody waits for the answer to half a document
			f.note("--columns is for edge lists, and is ignored in this format; --field names attributes")
		}
	}
	switch {
	case format != nil && format.forDocument != nil:
		f.adopt(format)
	case (format == nil || format == &jsonFormat) && opensLongArray(f.in):
		f.document, f.live, f.loneArray = &longArray{arrayDocument: arrayDocument{file: f}, index: map[string]int{}}, false, true
		f.parser, err = jsonFormat.forFile(f.settings, &f.sample)
	default:
		err = f.settleLines(format)
	}
	if f.settled = err == nil; f.settled {
		f.sample = sample{}
	}
	return err
}

func (f *file) settleLines(format *format) (err error) {
	if err = f.sample.read(f); err != nil {
		return err
	}
	if format == nil {
		if format, err = detectFormat(f.settings, &f.sample); err != nil {
			return err
		}
	}
	if f.adopt(format); f.document != nil {
		return nil
	}
	f.loneArray = format == &jsonFormat && strings.HasPrefix(f.sample.opening, "[")
	f.parser, err = format.forFile(f.settings, &f.sample)
	return err
}

func (f *file) adopt(format *format) {
	if format.listsNodes {
		f.batch.renaming = f.batch.renaming.forListedNodes(f.note)
	}
	if format.forDocument != nil {
		f.document, f.live = format.forDocument(f), false
	}
}

func (f *file) read(dst []alpa.Event) (Record, error) {
	for {
		r, err := f.readRecord(dst)
		switch _, bad := err.(*RecordError); { //nolint:errorlint // reject does not wrap it
		case errors.Is(err, ErrEmpty):
			continue
		case errors.Is(err, io.EOF):
			return r, cmp.Or(f.finish(), err)
		case (err == nil || bad) && f.document == nil:
			f.records++
		}
		f.hadRecord = f.hadRecord || err == nil
		return r, err
	}
}

// finish says what only the end of the file shows. Its error is a bad record.
func (f *file) finish() error {
	if f.finished {
		return nil
	}
	if f.finished = true; !f.hadRecord && !f.snapshot {
		f.note("the file has no events")
	}
	if f.loneArray && f.records == 1 && !f.snapshot {
		f.note(oneArrayNote)
	}
	if p, ok := f.parser.(finisher); ok {
		if err := p.finish(); err != nil {
			f.text = ""
			return f.reject(err)
		}
	}
	return nil
}

func (f *file) readRecord(dst []alpa.Event) (Record, error) {
	if !f.settled {
		if err := f.settleFormat(); err != nil {
			return Record{Events: dst}, f.inputFault(err)
		}
	}
	if f.document != nil {
		return f.document.read(dst)
	}
	line, err := f.in.peek(0)
	if err != nil {
		return Record{Events: dst}, f.inputFault(err)
	}
	f.line, f.text = f.in.number, line
	r, err := f.batch.fill(f.parser, dst, f.charset.toUTF8(line), noStamp)
	if err != nil && !errors.Is(err, ErrEmpty) {
		return f.readSpan(dst, err)
	}
	f.in.take(line)
	return r, err
}

// readSpan tries a line that failed again, with the lines that belong to it.
func (f *file) readSpan(dst []alpa.Event, cause error) (Record, error) {
	r, end := Record{Events: dst}, len(f.text)
	if _, final := errors.AsType[fatal](cause); final {
		return r, cause
	}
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
	r, err := f.batch.fill(f.parser, dst, f.charset.toUTF8(f.text), noStamp)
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
	if !f.settled {
		return f.name
	}
	return fmt.Sprintf("%s:%d", f.name, f.in.number)
}

// reject blames the last record.
func (f *file) reject(cause error) error {
	if errors.Is(cause, errMissingEnd) && isNodeLink(f.text) {
		cause = errNodeLink
	}
	return &RecordError{File: f.name, Line: f.line, Text: f.text, Err: cause}
}
