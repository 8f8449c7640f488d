package codec

import (
	"strings"
	"time"

	"example.com/alpa/alpa"
)

// batch collects the events of one record. Every format adds through it, so
// none can miss a check.
type batch struct {
	Record
	conventions
	stamp  time.Time // for events without a time
	count  int
	dryRun bool // check and count, but keep nothing

	origin *origin
}

func (b *batch) add(e *alpa.Event) error {
	if e.Time.IsZero() {
		e.Time = b.stamp
	}
	if e.Weight < 0 {
		if err := b.mendWeight(&e.Weight); err != nil {
			return err
		}
	}
	if b.renaming != nil {
		renamed := b.renaming.prefix(*e)
		e = &renamed
	}
	if err := e.Validate(); err != nil {
		return err
	}
	if b.count++; b.count > MaxRecordEvents {
		return errTooManyEvents
	}
	if !b.dryRun {
		b.Events = append(b.Events, *e)
	}
	return nil
}

// fill parses one record, all or nothing.
func (b *batch) fill(p parser, dst []alpa.Event, text string, stamp time.Time) (Record, error) {
	var err error
	if mayHaveTooManyEvents(text) {
		// An event takes up to fifty times the memory of its text, so count first.
		b.Record, b.stamp, b.count, b.dryRun = Record{}, stamp, 0, true
		err = p.parse(b, text)
	}
	if err == nil {
		b.Events, b.More, b.stamp, b.count, b.dryRun = dst, false, stamp, 0, false
		err = p.parse(b, text)
	}
	if err != nil {
		return Record{Events: dst}, err
	}
	return b.Record, nil
}

func mayHaveTooManyEvents(text string) bool {
	return len(text) > MaxRecordEvents &&
		strings.Count(text, ",")+strings.Count(text, "\n")+strings.Count(text, "\r") >= MaxRecordEvents-1
}
