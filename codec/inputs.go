package codec

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const stdinName = "stdin"

// input is one file to read.
type input struct {
	name     string
	stdin    io.Reader // nil for a path
	size     int64
	live     bool // a pipe or terminal, which may keep a reader waiting
	snapshot bool
}

func listInputs(paths []string, stdin io.Reader, snapshots bool, notes *notes) ([]input, error) {
	if len(paths) == 0 {
		return nil, errors.New("no input: name a file or a folder, or - for standard input")
	}
	if snapshots {
		paths = slices.SortedStableFunc(slices.Values(paths), compareNaturally)
	}
	var inputs []input
	for _, path := range paths {
		if path == "-" {
			if stdin == nil {
				return nil, errors.New("standard input is not available: name a file")
			}
			inputs = append(inputs, stdinInput(stdin, snapshots))
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, pathError(path, err)
		}
		if !info.IsDir() {
			inputs = append(inputs, input{name: path, size: info.Size(), live: !info.Mode().IsRegular(), snapshot: snapshots})
			continue
		}
		files, err := listFolder(path, notes)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, files...)
	}
	return inputs, nil
}

func stdinInput(stdin io.Reader, snapshot bool) input {
	in := input{name: stdinName, stdin: stdin, live: true, snapshot: snapshot}
	if f, ok := stdin.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			in.size, in.live = info.Size(), false
		}
	}
	return in
}

func listFolder(folder string, notes *notes) ([]input, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, pathError(folder, err)
	}
	var inputs []input
	for _, entry := range entries {
		if name := strings.ToLower(entry.Name()); name[0] == '.' || strings.HasPrefix(name, "readme") || name == "thumbs.db" || name == "desktop.ini" {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		info, err := os.Stat(path) // follows links, unlike entry.Info
		if err != nil {
			return nil, pathError(path, err)
		}
		if info.Mode().IsRegular() {
			inputs = append(inputs, input{name: path, size: info.Size(), snapshot: true})
		} else {
			notes.add(path, "skipped: only the plain files of a folder are snapshots")
		}
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("%s: the folder has no snapshots: put one file in it for each", folder)
	}
	slices.SortStableFunc(inputs, func(a, b input) int { return compareNaturally(a.name, b.name) })
	return inputs, nil
}

func pathError(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: %w: check the path and its permissions", path, err)
}

// compareNaturally puts day2 before day10.
func compareNaturally(a, b string) int {
	for a != "" && b != "" {
		x, restA := cutDigits(a)
		y, restB := cutDigits(b)
		if x != "" && y != "" {
			x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0")
		} else {
			x, y, restA, restB = a[:1], b[:1], a[1:], b[1:]
		}
		if order := cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y)); order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return cmp.Compare(len(a), len(b))
}
