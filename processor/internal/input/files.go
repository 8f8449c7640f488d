package input

import (
	"errors"
	"io"

	"example.com/alpa/codec"
	"example.com/alpa/processor/internal/broker"
)

// AddFiles starts a lane for a reader of files, and closes the reader when that ends.
// Close does not wait for this lane, since a read from a pipe cannot be interrupted.
func (m *Merger) AddFiles(files *codec.Reader) {
	f := m.addLane(new(Lane), mostChunkEvents)
	go func() {
		defer files.Close()
		f.finish(f.readFiles(files))
	}()
}

func (f *feed) readFiles(files *codec.Reader) error {
	for {
		decoded, err := files.Read(f.chunk.events)
		if err == nil {
			f.add(decoded, 0)
		} else if bad, ok := errors.AsType[*codec.RecordError](err); ok {
			f.addBad(&Bad{Err: bad, Cause: bad.Err, Raw: broker.Record{Value: bad.Text}}, 0)
			f.chunk.bytes += len(bad.Text)
		} else if errors.Is(err, io.EOF) {
			return nil
		} else {
			return err
		}
		if f.chunk.caughtUp = !files.Buffered(); f.chunk.caughtUp || f.full() {
			if err := f.send(); err != nil {
				return err
			}
		}
	}
}
