package integration

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Each shell runs on a terminal, and has an alpa that prints what the tab key made of its arguments.
func TestTheTabKeyCompletesInRealShells(t *testing.T) {
	t.Parallel()
	const printing = `alpa() { printf '<%s>' "$@"; echo; }`
	for shell, with := range map[string]struct{ start, load string }{
		"bash": {"bash --norc -i", "source ./script; " + printing},
		"zsh":  {"zsh -f -i", "autoload compinit; compinit -uD; source ./script; " + printing},
		"fish": {"fish --no-config -i", `source ./script; function alpa; printf '<%s>' $argv; echo; end`},
	} {
		t.Run(shell, func(t *testing.T) {
			installed(t, shell)
			dir := t.TempDir()
			for name, text := range map[string]string{"script": alpa(t, "", "completion", shell), "my edges.csv": ""} {
				must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
			}
			var screen syncBuffer
			terminal := exec.Command(installed(t, "script"), "--quiet", "--flush", "--command", with.start, os.DevNull)
			terminal.Dir, terminal.Stdout = dir, &screen
			terminal.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "TERM=dumb", "SHELL=/bin/sh"}
			keyboard, err := terminal.StdinPipe()
			must(t, err)
			must(t, terminal.Start())
			defer func() {
				// A shell whose terminal is killed goes on to write its history, while the folder is being removed.
				_, _ = io.WriteString(keyboard, "exit\n")
				defer time.AfterFunc(patience, func() { _ = terminal.Process.Kill() }).Stop()
				_ = terminal.Wait()
			}()
			enter := func(line string) string {
				before := len(screen.String())
				_, err := io.WriteString(keyboard, line+"\n")
				must(t, err)
				await(t, "the answer to "+line, func() bool { return strings.Contains(screen.String()[before:], "<end>") })
				return screen.String()[before:]
			}
			enter(with.load + "; alpa end")

			for typed, want := range map[string]string{
				"rep\t":                      "<replay>",
				"run --lease\t":              "<run><--lease-timeout",
				"run --method mo\t":          "<run><--method><modularity>",
				"run --repeats=su\t":         "<run><--repeats=sum>",
				"replay --final my\t":        "<replay><--final><my edges.csv>",
				"run --tls-ca my\t":          "<run><--tls-ca><my edges.csv>",
				"run --app-id my\t":          "<run><--app-id><my>",
				"generate gr\t":              "<generate><granell>",
				"--config my\t send --top\t": "<--config><my edges.csv><send><--topic",
				"send --lease\t":             "<send><--lease>",
			} {
				if got := enter(fmt.Sprintf("alpa %s end", typed)); !strings.Contains(got, want) {
					t.Errorf("%q gave %q, want %s", typed, got, want)
				}
			}
		})
	}
}
