package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alecthomas/kong"
)

func parse(args ...string) (*cli, error) {
	root := new(cli)
	_, err := newParser(root).Parse(args)
	return root, err
}

func configFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "alpa.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	for _, command := range newParser(new(cli)).Model.Children {
		examples := 0
		for line := range strings.Lines(command.Detail) {
			if example, found := strings.CutPrefix(line, "\talpa "); found {
				examples++
				if _, err := parse(strings.Fields(example)...); err != nil || !strings.HasPrefix(example, command.Name) {
					t.Errorf("%s: %v", example, err)
				}
			}
		}
		if examples == 0 {
			t.Errorf("%s has no example", command.Name)
		}
	}
}

func TestAFlagWinsOverItsVariableAndThatOverTheFile(t *testing.T) {
	t.Setenv("ALPA_CONFIG", configFile(t, `
brokers: [one:9092, two:9092]
input: payments
min_size: 4
seed: 18446744073709551615
app-id: file
http: 127.0.0.1:1
ttl: 2w
until-end: true
field: {source: payer.id, target: "a,b"}
final: true
`))
	t.Setenv("ALPA_MIN_SIZE", "5")
	t.Setenv("ALPA_APP_ID", "variable")
	t.Setenv("ALPA_HTTP", "")
	root, err := parse("run", "--app-id", "flag", "--columns", "-,source,target")
	if err != nil {
		t.Fatal(err)
	}
	c := root.Run
	if c.AppID != "flag" || c.Engine.MinSize != 5 || c.HTTP != "" || !c.UntilEnd || c.Engine.Seed != 1<<64-1 || c.Engine.TTL != duration(14*24*time.Hour) ||
		!slices.Equal(slices.Concat(c.Kafka.Brokers, c.Input, c.Reading.Field, c.Reading.Columns),
			[]string{"one:9092", "two:9092", "payments", "source=payer.id", "target=a,b", "-", "source", "target"}) {
		t.Errorf("got %+v", c)
	}
}

func TestABadConfigFileIsExplained(t *testing.T) {
	for text, want := range map[string]string{
		"\nbrokerz: x":         `line 2: no command has a flag "brokerz"`,
		"seed: 1\nseed: 2":     `line 2: "seed" is given twice`,
		"- a\n- b":             "line 1: write one flag a line",
		"field: {source: [a]}": "line 1: a value is nested too deep",
		"method: leiden":       "leiden",
		"a: [":                 "line 1",
	} {
		if _, err := parse("replay", "-", "--config", configFile(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestDurationsTakeDaysAndWeeks(t *testing.T) {
	const day = 24 * time.Hour
	for text, want := range map[string]time.Duration{
		"90s": 90 * time.Second, "14d": 14 * day, "1.5d": 36 * time.Hour, "1w2d3h": 9*day + 3*time.Hour, "0": 0,
		"5": -1, "d": -1, "-1d": -1, "99999w": -1,
	} {
		var d duration
		if err := d.UnmarshalText([]byte(text)); (err != nil) != (want < 0) || err == nil && d != duration(want) {
			t.Errorf("%s: got %v, %v", text, time.Duration(d), err)
		}
	}
}

func TestProgressYieldsToAPipeButNotToAFile(t *testing.T) {
	reader, writer, errPipe := os.Pipe()
	file, errFile := os.Create(filepath.Join(t.TempDir(), "results"))
	if err := errors.Join(errPipe, errFile); err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	defer writer.Close()
	defer file.Close()
	if !mayReachTerminal(writer) || mayReachTerminal(file) {
		t.Errorf("a pipe: %v; a file: %v", mayReachTerminal(writer), mayReachTerminal(file))
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	app := newParser(new(cli)).Model
	for _, command := range append([]*kong.Node{app.Node}, app.Children...) {
		for _, flag := range command.Flags {
			if !strings.Contains(string(page), "`--"+flag.Name+"`") {
				t.Errorf("docs/commands.md lacks --%s", flag.Name)
			}
		}
	}
}
