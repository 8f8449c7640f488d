package codec

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"

	"example.com/alpa/alpa"
)

// Reader reads files one after the other, record by record. Only
// [Reader.Progress] may be called from another goroutine.
type Reader struct {
	settings  *settings
	waiting   []input
	file      *file
	handle    *os.File // of file, unless that is standard input
	snapshots snapshots
	sorter    *sorter // nil to keep the order
	err       error   // final

	live     bool // some input is
	hasAhead bool // Buffered has read the next record
	ahead    Record
	aheadErr error

	done  atomic.Int64
	total int64
}

// Open checks the options and that every path exists. A path is a file, a
// folder of snapshots, or "-" for stdin.
func Open(paths []string, stdin io.Reader, o Options) (*Reader, error) {
	s, err := newSettings(o)
	if err != nil {
		return nil, err
	}
	inputs, err := listInputs(paths, stdin, o.Snapshots, &s.notes)
	if err != nil {
		return nil, err
	}
	r := &Reader{settings: s, waiting: inputs, snapshots: snapshots{sum: o.SumRepeats}}
	for _, in := range inputs {
		r.total += in.size
		r.live = r.live || in.live
	}
	if r.live {
		r.total = 0
	}
	if o.Sort {
		if slices.ContainsFunc(inputs, func(in input) bool { return in.snapshot }) {
			return nil, errors.New("--sort orders records by time, and snapshots go by their names: leave it out, or name the files without --snapshots")
		}
		r.live = false // nothing can be answered before the input ends
		r.sorter, err = newSorter()
	}
	return r, err
}

// Read appends the events of the next record to dst; on an error, the record's
// Events are dst. It returns io.EOF at the end, and a [*RecordError] for one
// bad record, after which reading can go on. Any other error is final.
func (r *Reader) Read(dst []alpa.Event) (Record, error) {
	if r.sorter != nil {
		return r.readSorted(dst)
	}
	if r.hasAhead {
		r.hasAhead = false
		return Record{Events: append(dst, r.ahead.Events...), More: r.ahead.More}, r.aheadErr
	}
	return r.read(dst, true)
}

// Buffered reports whether the next Read can return without waiting for a
// pipe or a terminal. It is always true for regular files.
func (r *Reader) Buffered() bool {
	if !r.live || r.hasAhead {
		return true
	}
	// Only parsing can tell a whole record from comments or the start of one.
	r.ahead, r.aheadErr = r.read(r.ahead.Events[:0], false)
	r.hasAhead = r.aheadErr == nil || !errors.Is(r.aheadErr, errWouldWait)
	return r.hasAhead
}

// Progress returns how many bytes have been read, as they are on disk, and
// their total, which is 0 if unknown.
func (r *Reader) Progress() (done, total int64) { return r.done.Load(), r.total }

// Close closes the file being read, but never stdin.
func (r *Reader) Close() error {
	r.err, r.hasAhead = fs.ErrClosed, false
	if r.sorter != nil {
		r.sorter.close()
		r.sorter = nil
	}
	return r.closeFile()
}

func (r *Reader) read(dst []alpa.Event, mayWait bool) (Record, error) {
	for r.err == nil {
		if r.file == nil {
			if len(r.waiting) > 0 && r.waiting[0].live && !mayWait {
				return Record{Events: dst}, errWouldWait
			}
			r.err = r.openNext()
			continue
		}
		f := r.file
		if f.in.noWait = f.live && !mayWait; f.in.noWait && !f.settled {
			return Record{Events: dst}, errWouldWait
		}
		record := Record{Events: dst}
		var err error
		if f.snapshot {
			err = r.snapshots.load(f)
		} else if record, err = f.read(dst); err == nil {
			return record, nil
		}
		if _, bad := errors.AsType[*RecordError](err); bad || errors.Is(err, errWouldWait) {
			return record, err
		}
		if !errors.Is(err, io.EOF) {
			r.err = fileError(f.place(), err)
		} else if r.err = r.closeFile(); f.snapshot {
			return Record{Events: r.snapshots.appendDifference(dst)}, nil
		}
	}
	return Record{Events: dst}, r.err
}

func (r *Reader) openNext() (err error) {
	if len(r.waiting) == 0 {
		return io.EOF
	}
	in := r.waiting[0]
	r.waiting = r.waiting[1:]
	src := in.stdin
	if src == nil {
		if r.handle, err = os.Open(in.name); err != nil {
			return pathError(in.name, err)
		}
		src = r.handle
	}
	if r.file, err = newFile(in, countingReader{src, &r.done}, r.settings); err != nil {
		return fileError(in.name, err)
	}
	return nil
}

func (r *Reader) closeFile() error {
	handle := r.handle
	if r.file, r.handle = nil, nil; handle == nil {
		return nil
	}
	return handle.Close()
}

func fileError(place string, err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return fmt.Errorf("%s: the gzip data is damaged or cut short (%w): copy or download the file again", place, err)
	}
	return fmt.Errorf("%s: %w", place, err)
}

type countingReader struct {
	src   io.Reader
	count *atomic.Int64
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.src.Read(p)
	c.count.Add(int64(n))
	return n, err
}
