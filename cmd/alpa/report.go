package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// reportFile replaces its target only once it is whole. It is created first, so that a wrong path costs no replay.
type reportFile struct {
	*os.File
	target string
}

func (c *replayCommand) createReport() (*reportFile, error) {
	if info, err := os.Stat(c.Report); err == nil {
		isInput := slices.ContainsFunc(append([]string{c.Start.Initial}, c.Files...), func(path string) bool {
			input, err := os.Stat(path)
			return err == nil && os.SameFile(info, input)
		})
		if isInput || !info.Mode().IsRegular() {
			return nil, fmt.Errorf("--report names %s, which is an input or no ordinary file: give it a file of its own, such as report.html", c.Report)
		}
	}
	if extension := strings.ToLower(filepath.Ext(c.Report)); extension != ".html" && extension != ".htm" {
		return nil, fmt.Errorf("--report names %s, which a browser would not open as a page: end the name in .html", c.Report)
	}
	file, err := os.OpenFile(fmt.Sprintf("%s.%d.part", c.Report, os.Getpid()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("the report %s cannot be written (%w): check its folder", c.Report, failure.Err)
	}
	return &reportFile{file, c.Report}, err
}

func (c *replayCommand) reportTitle() string {
	names := slices.Clone(c.Input)
	for _, path := range c.Files {
		names = append(names, filepath.Base(path))
	}
	switch {
	case len(names) == 0:
		return c.FromCheckpoint
	case len(names) > 3:
		return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
	case names[0] == "-":
		return "standard input"
	}
	return strings.Join(names, ", ")
}

func (f *reportFile) keep() error {
	if err := f.Close(); err != nil {
		return fmt.Errorf("writing the report: %w", err)
	}
	return os.Rename(f.Name(), f.target)
}

// discard does nothing after keep.
func (f *reportFile) discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}
