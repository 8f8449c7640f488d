package codec

import (
	"bufio"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"example.com/alpa/alpa"
)

const (
	sortRunBytes    = 32 << 20 // of records that are sorted in memory at a time
	sortBufferBytes = 16 << 10 // for each run while they are merged
	sortEntryBytes  = 24
	untimed         = math.MinInt64
)

// sorter orders records by time, and keeps the order of equal ones. It writes
// sorted runs to a temporary file, and then merges them.
type sorter struct {
	runBytes int
	time     int64 // of the last record added
	inStep   bool  // that record goes on in the next

	texts   []byte // the records of the current run, as JSON
	entries []sortEntry

	spill *os.File // nil while one run holds all
	runs  sortRuns
	size  int64

	merging bool
	parser  parser
	batch   batch
}

type sortEntry struct {
	time       int64
	start, end int // in texts
}

func newSorter() (*sorter, error) {
	p, err := jsonFormat.forTopic(new(settings))
	return &sorter{runBytes: sortRunBytes, time: untimed, parser: p}, err
}

// readSorted takes in all input before its first record. Bad records are reported on the way.
func (r *Reader) readSorted(dst []alpa.Event) (Record, error) {
	s := r.sorter
	for !s.merging {
		record, err := r.read(dst, true)
		switch {
		case errors.Is(err, io.EOF):
			if s.time == untimed {
				r.settings.notes.add("--sort", "no record has a time, so the order stays; name the time with --columns or --field time=NAME")
			}
			err = s.beginMerge()
		case err != nil:
			return record, err
		default:
			err = s.add(record.Events[len(dst):], record.More)
		}
		if err != nil {
			r.err = sortError(err)
			return Record{Events: dst}, r.err
		}
	}
	text, err := s.next()
	if err != nil {
		return Record{Events: dst}, sortError(err)
	}
	return s.batch.fill(s.parser, dst, text, noStamp)
}

func sortError(err error) error {
	if errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("--sort: %w: make room in %s, or name another folder in TMPDIR", err, os.TempDir())
}

// add keeps a record without a time, and the later parts of a step, behind the record before.
func (s *sorter) add(events []alpa.Event, more bool) error {
	latest := int64(untimed)
	for i := range events {
		if t := events[i].Time; !t.IsZero() {
			latest = max(latest, t.UnixNano())
		}
	}
	if latest != untimed && !s.inStep {
		s.time = latest
	}
	start := len(s.texts)
	s.texts, s.inStep = AppendRecord(s.texts, Record{Events: events, More: more}), more
	if s.entries = append(s.entries, sortEntry{s.time, start, len(s.texts)}); len(s.texts)+sortEntryBytes*len(s.entries) < s.runBytes {
		return nil
	}
	return s.writeRun()
}

func (s *sorter) sortEntries() {
	slices.SortFunc(s.entries, func(a, b sortEntry) int { return cmp.Or(cmp.Compare(a.time, b.time), a.start-b.start) })
}

func (s *sorter) writeRun() (err error) {
	if s.spill == nil {
		if s.spill, err = os.CreateTemp("", "alpa-sort-"); err != nil {
			return err
		}
		_ = os.Remove(s.spill.Name()) // so that no kill leaves it behind; Windows needs close for that
	}
	s.sortEntries()
	w, start := bufio.NewWriterSize(s.spill, blockBytes), s.size
	var head []byte
	for _, e := range s.entries {
		head = binary.AppendUvarint(binary.AppendVarint(head[:0], e.time), uint64(e.end-e.start))
		_, _ = w.Write(head) // Flush reports any failure
		_, _ = w.Write(s.texts[e.start:e.end])
		s.size += int64(len(head) + e.end - e.start)
	}
	s.runs = append(s.runs, &sortRun{start: start, in: bufio.NewReaderSize(io.NewSectionReader(s.spill, start, s.size-start), sortBufferBytes)})
	s.texts, s.entries = s.texts[:0], s.entries[:0]
	return w.Flush()
}

func (s *sorter) beginMerge() (err error) {
	if s.spill == nil {
		s.sortEntries()
	} else if len(s.entries) > 0 {
		err = s.writeRun()
	}
	for _, run := range s.runs {
		s.texts, s.entries = nil, nil
		if err == nil {
			run.time, err = binary.ReadVarint(run.in)
		}
	}
	heap.Init(&s.runs)
	s.merging = err == nil
	return err
}

func (s *sorter) next() (string, error) {
	if len(s.entries) > 0 {
		e := s.entries[0]
		s.entries = s.entries[1:]
		return string(s.texts[e.start:e.end]), nil
	}
	if len(s.runs) == 0 {
		return "", io.EOF
	}
	run := s.runs[0]
	size, err := binary.ReadUvarint(run.in)
	if err != nil {
		return "", err
	}
	s.texts = slices.Grow(s.texts[:0], int(size))[:size]
	if _, err := io.ReadFull(run.in, s.texts); err != nil {
		return "", err
	}
	if run.time, err = binary.ReadVarint(run.in); errors.Is(err, io.EOF) {
		heap.Pop(&s.runs)
		return string(s.texts), nil
	}
	heap.Fix(&s.runs, 0)
	return string(s.texts), err
}

func (s *sorter) close() {
	if s.spill != nil {
		_ = s.spill.Close()
		_ = os.Remove(s.spill.Name())
	}
}

// sortRun is a sorted part of the temporary file, of whose next record only the time has been read.
type sortRun struct {
	in          *bufio.Reader
	start, time int64
}

// sortRuns is a heap with the earliest record on top.
type sortRuns []*sortRun

func (h sortRuns) Len() int      { return len(h) }
func (h sortRuns) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *sortRuns) Push(run any) { *h = append(*h, run.(*sortRun)) }

func (h sortRuns) Less(i, j int) bool {
	return h[i].time < h[j].time || h[i].time == h[j].time && h[i].start < h[j].start
}

func (h *sortRuns) Pop() any {
	run := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return run
}
