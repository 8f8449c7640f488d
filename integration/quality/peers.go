package main

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

//go:embed rerun.py
var rerunScript string

// rerun finds each graph's communities from scratch, with "leiden" or "infomap".
// Answers are cached by their input and the script.
func rerun(method string, graphs ...graph) []partition {
	var input bytes.Buffer
	names := make([][]string, len(graphs))
	for i, g := range graphs {
		numbers := map[string]int{}
		for _, e := range g {
			for _, name := range [...]string{e.Source, e.Target} {
				if _, known := numbers[name]; !known {
					numbers[name], names[i] = len(numbers), append(names[i], name)
				}
			}
			fmt.Fprintln(&input, numbers[e.Source], numbers[e.Target], e.Weight)
		}
		input.WriteByte('\n')
	}
	cached := filepath.Join(*cacheDir, fmt.Sprintf("%s-%x", method, sha256.Sum256(append([]byte(rerunScript), input.Bytes()...))))
	output, err := os.ReadFile(cached)
	if err != nil {
		cmd := exec.Command(*python, "-c", rerunScript, method)
		cmd.Stdin, cmd.Stderr = &input, os.Stderr
		output = must(cmd.Output())
		check(os.MkdirAll(*cacheDir, 0o750))
		check(os.WriteFile(cached, output, 0o600))
	}
	var found []partition
	for line := range strings.Lines(string(output)) {
		p := partition{}
		for node, community := range strings.Fields(line) {
			p[names[len(found)][node]] = must(strconv.ParseInt(community, 10, 64)) + 1
		}
		found = append(found, p)
	}
	return found
}
