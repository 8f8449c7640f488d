package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func readPage(t *testing.T, path string) string {
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

// flagsByName has each command's flag of a name, aliases included.
func flagsByName() map[string][]*kong.Flag {
	app, flags := newParser(new(cli)).Model, map[string][]*kong.Flag{}
	for _, command := range append([]*kong.Node{app.Node}, app.Children...) {
		for _, flag := range command.Flags {
			for _, name := range append([]string{flag.Name}, flag.Aliases...) {
				flags[name] = append(flags[name], flag)
			}
		}
	}
	return flags
}

func TestTheDocsNameNoFlagOrVariableThatIsMissing(t *testing.T) {
	flags := flagsByName()
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, path := range append(pages, "../../README.md") {
		page := readPage(t, path)
		for _, match := range regexp.MustCompile("`--([a-z-]+)").FindAllStringSubmatch(page, -1) {
			if flags[match[1]] == nil {
				t.Errorf("%s names --%s", path, match[1])
			}
		}
		for _, match := range regexp.MustCompile(`\bALPA_([A-Z_]+)`).FindAllStringSubmatch(page, -1) {
			// A secret has a variable, and a flag only for its file.
			if name := strings.ToLower(strings.ReplaceAll(match[1], "_", "-")); flags[name] == nil && flags[name+"-file"] == nil {
				t.Errorf("%s names %s", path, match[0])
			}
		}
	}
}

func TestTheDocsListTheCommands(t *testing.T) {
	var listed, commands []string
	for _, match := range regexp.MustCompile("(?m)^\\| `alpa ([a-z]+)").FindAllStringSubmatch(readPage(t, "../../docs/commands.md"), -1) {
		listed = append(listed, match[1])
	}
	for _, command := range newParser(new(cli)).Model.Children {
		commands = append(commands, command.Name)
	}
	if !slices.Equal(listed, commands) {
		t.Errorf("the docs list %v, and the program has %v", listed, commands)
	}
}

func TestTheDocsGiveTheWorkersDefaults(t *testing.T) {
	page, _, _ := strings.Cut(readPage(t, "../../docs/commands.md"), "\n## `check`")
	documented := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `--([a-z-]+)` \\| `?([^|`]*)`? ?\\|.*\\|$").FindAllStringSubmatch(page, -1) {
		if _, seen := documented[row[1]]; !seen {
			documented[row[1]] = strings.ReplaceAll(strings.TrimSpace(row[2]), ",", "")
		}
	}
	commands := newParser(new(cli)).Model.Children
	for _, flag := range commands[slices.IndexFunc(commands, func(c *kong.Node) bool { return c.Name == "run" })].Flags {
		if flag.HasDefault && documented[flag.Name] != flag.Default {
			t.Errorf("--%s defaults to %q, and the docs say %q", flag.Name, flag.Default, documented[flag.Name])
		}
	}
}
