package integration

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

// TestRecipes runs each section of docs/recipes.md in a folder of its own. A
// block marked sh must succeed, and print any block marked text that comes
// next. Other blocks are only shown. All sections share one cluster.
func TestRecipes(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("bash"); err != nil {
		skipOrFail(t, "the recipes need bash")
	}
	page, err := os.ReadFile("../docs/recipes.md")
	must(t, err)
	for _, recipe := range strings.Split(string(page), "\n## ")[1:] {
		title, _, _ := strings.Cut(recipe, "\n")
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			folder, blocks, checked := t.TempDir(), fencedBlock.FindAllStringSubmatch(recipe, -1), false
			for i, block := range blocks {
				if block[1] != "sh" {
					continue
				}
				got := runScript(t, folder, strings.ReplaceAll(block[2], "localhost:9092", brokers))
				if i+1 < len(blocks) && blocks[i+1][1] == "text" {
					if checked = true; got != blocks[i+1][2] {
						t.Errorf("%sprinted\n%sand the page shows\n%s", block[2], got, blocks[i+1][2])
					}
				}
			}
			if !checked {
				t.Error("the recipe shows no output to check")
			}
		})
	}
}

func runScript(t *testing.T, folder, script string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var stderr strings.Builder
	shell := exec.CommandContext(ctx, "bash", "-euo", "pipefail", "-c", script)
	shell.Dir, shell.Stderr, shell.WaitDelay = folder, &stderr, patience
	shell.Env = append(os.Environ(), "PATH="+filepath.Dir(program)+string(os.PathListSeparator)+os.Getenv("PATH"))
	out, err := shell.Output()
	if err != nil {
		t.Fatalf("%sfailed with %v:\n%s", script, err, stderr.String())
	}
	return string(out)
}
