package codec

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// unpack undoes gzip and UTF-16, and refuses what is not text. It waits for
// two bytes only, so that a live pipe gives its first record at once.
func unpack(src io.Reader, note func(string)) (io.Reader, error) {
	in, head, err := readHead(src)
	if err == nil && bytes.HasPrefix(head, []byte{0x1F, 0x8B}) {
		if src, err = gzip.NewReader(in); err == nil {
			in, head, err = readHead(src)
		}
	}
	if err != nil {
		return nil, err
	}
	if order, ok := utf16Order(head); ok {
		if in, head, err = readHead(transform.NewReader(in, unicode.UTF16(order, unicode.UseBOM).NewDecoder())); err != nil {
			return nil, err
		}
		if !isBinary(head) {
			note("read as UTF-16")
		}
	}
	return in, refuseForeignBytes(head)
}

// readHead returns the first bytes of src, and a reader that still starts with them.
func readHead(src io.Reader) (io.Reader, []byte, error) {
	in := bufio.NewReaderSize(src, blockBytes)
	head, err := in.Peek(2)
	if errors.Is(err, io.EOF) {
		return bytes.NewReader(head), head, nil // a terminal would not say EOF twice
	}
	if err == nil {
		head, err = in.Peek(min(in.Buffered(), 512))
	}
	return in, head, err
}

// utf16Order goes by the byte-order mark, or else by the zero half of an ASCII character.
func utf16Order(head []byte) (order unicode.Endianness, ok bool) {
	switch {
	case len(head) < 2:
	case head[0] == 0xFF && head[1] == 0xFE, head[0] != 0 && head[1] == 0 && halfZeros(head):
		return unicode.LittleEndian, true
	case head[0] == 0xFE && head[1] == 0xFF, head[0] == 0 && head[1] != 0 && halfZeros(head):
		return unicode.BigEndian, true
	}
	return order, false
}

func halfZeros(head []byte) bool { return 3*bytes.Count(head, []byte{0}) >= len(head) }
