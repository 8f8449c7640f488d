package codec

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// xmlReader bounds what the standard decoder holds in memory. That decoder
// neither expands a document's own entities nor opens other files.
type xmlReader struct {
	*file
	decoder    *xml.Decoder
	piece      string // taken from the file, up to the end of a tag
	declared   bool   // the file names its encoding
	tokenBytes int
	depth      int
}

func newXMLReader(f *file) *xmlReader {
	x := &xmlReader{file: f}
	x.decoder = xml.NewDecoder(x)
	x.decoder.CharsetReader, x.decoder.Entity = x.decode, xml.HTMLEntity
	return x
}

func (x *xmlReader) decode(label string, in io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(label), "utf") { // UTF-16 has been undone
		return in, nil
	}
	encoding, err := htmlindex.Get(label)
	if err != nil {
		return nil, err
	}
	x.declared = true
	return encoding.NewDecoder().Reader(in), nil
}

func (x *xmlReader) token() (xml.Token, error) {
	x.tokenBytes = 0
	token, err := x.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		if x.depth++; x.depth > maxDepth {
			return nil, errDeepDocument
		}
	case xml.EndElement:
		x.depth--
	}
	if err == nil || errors.Is(err, errLongToken) || errors.Is(err, x.in.err) {
		return token, err
	}
	cause := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	}
	return nil, fmt.Errorf("broken XML (%.100s): correct it, or export the file again", strings.Join(strings.Fields(cause), " "))
}

// text reads to the end of the element that has just begun, and returns the text within it.
func (x *xmlReader) text() (string, error) {
	var text []byte
	for depth := x.depth; x.depth >= depth; {
		token, err := x.token()
		if err != nil {
			return "", err
		}
		// Text beyond the limit is too long for any use, and the rest can go.
		if data, ok := token.(xml.CharData); ok && len(text) <= maxTokenBytes {
			text = append(text, data...)
		}
	}
	return string(text), nil
}

// ReadByte keeps the decoder from reading ahead, so that line numbers are right.
func (x *xmlReader) ReadByte() (byte, error) {
	if x.piece == "" {
		if err := x.takePiece(); err != nil {
			return 0, err
		}
	}
	c := x.piece[0]
	x.piece = x.piece[1:]
	return c, nil
}

func (x *xmlReader) Read(p []byte) (n int, err error) {
	if x.piece == "" {
		err = x.takePiece()
	}
	n = copy(p, x.piece)
	x.piece = x.piece[n:]
	return n, err
}

func (x *xmlReader) takePiece() error {
	before, err := x.in.peekUntil(0, func(c byte) bool { return c == '>' })
	if err != nil {
		return err
	}
	if x.tokenBytes += len(before) + 1; x.tokenBytes > maxTokenBytes {
		return errLongToken
	}
	if x.piece = x.in.takeBytes(len(before) + 1); !x.declared {
		x.piece = x.charset.toUTF8(x.piece)
	}
	return nil
}
