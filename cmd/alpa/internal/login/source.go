package login

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Source is a file, or text given in its place. The zero value is nothing.
type Source struct {
	// Errors name the setting and not the path, which may be a secret put in the wrong place.
	setting string
	read    func() ([]byte, error)
}

// Text is a value that a setting gives in place.
func Text(setting, text string) Source {
	if text == "" {
		return Source{}
	}
	return Source{setting, func() ([]byte, error) { return []byte(text), nil }}
}

// File is a file that a setting names, or PEM text given instead of a path.
func File(setting, path string) Source {
	if path == "" || strings.Contains(path, pemMark) {
		return Text(setting, path)
	}
	read := func() ([]byte, error) {
		data, err := readFileOrFolder(path)
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			err = fmt.Errorf("the file that %s names cannot be read (%w): check its path and its permissions", setting, failure.Err)
		}
		return data, err
	}
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		read = sync.OnceValues(read)
	}
	return Source{setting, read}
}

// readFileOrFolder joins the files of a folder, such as /etc/ssl/certs.
func readFileOrFolder(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return os.ReadFile(path)
	}
	entries, err := os.ReadDir(path)
	var joined []byte
	for _, entry := range entries {
		if data, err := os.ReadFile(filepath.Join(path, entry.Name())); err == nil && strings.Contains(string(data), pemMark) {
			joined = append(append(joined, data...), '\n')
		}
	}
	return joined, err
}

// Given says whether any setting gave the source.
func (s Source) Given() bool { return s.read != nil }

// Or returns the source if it is given, and else the other.
func (s Source) Or(other Source) Source {
	if s.Given() {
		return s
	}
	return other
}

func (s Source) bytes() ([]byte, error) {
	if !s.Given() {
		return nil, nil
	}
	return s.read()
}

// Secret is the text, without the line break that editors and echo add.
func (s Source) Secret() (string, error) {
	data, err := s.bytes()
	text := strings.TrimRight(decodeText(data), "\r\n")
	if err == nil && s.Given() && text == "" {
		err = fmt.Errorf("the file that %s names is empty: put the secret in it", s.setting)
	}
	return text, err
}

// decodeText goes by a byte-order mark, and takes a line that is not UTF-8 for Latin-1, as Java does.
func decodeText(data []byte) string {
	if marked, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
		data = marked
	}
	var text strings.Builder
	for line := range strings.Lines(string(data)) {
		if !utf8.ValidString(line) {
			line, _ = charmap.ISO8859_1.NewDecoder().String(line) // every byte is a character
		}
		text.WriteString(line)
	}
	return text.String()
}
