// Command alpa keeps the communities of a changing graph current, on Kafka or from files.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
)

type cli struct {
	Config string `placeholder:"FILE" help:"YAML file with flags as its keys. A flag wins over its variable, and that over the file."`

	Demo     demoCommand     `cmd:"" help:"Watch communities form, on an embedded broker."`
	Run      runCommand      `cmd:"" help:"Read graph events from Kafka; publish memberships and life-cycle events."`
	Check    checkCommand    `cmd:"" help:"Try what run needs of Kafka, change nothing, and say what to fix."`
	Send     sendCommand     `cmd:"" help:"Put the graph events of files on a topic."`
	Replay   replayCommand   `cmd:"" help:"Print the results for files or a range of a topic, and store nothing."`
	Reset    resetCommand    `cmd:"" help:"Empty an application's graphs, and rewind its input."`
	Generate generateCommand `cmd:"" help:"Print a benchmark stream whose communities are known."`
	Score    scoreCommand    `cmd:"" help:"Score the output of replay against a truth or the graph."`
	Compare  compareCommand  `cmd:"" help:"Tell how two results differ."`
	Version  versionCommand  `cmd:"" help:"Print the version."`
}

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// errLogged is a failure that the command has already reported.
var errLogged = errors.New("failed")

func main() { os.Exit(execute(os.Args[1:])) }

func execute(args []string) int {
	switch {
	case len(args) == 0:
		args = []string{"--help"}
	case args[0] == "help":
		args = append(args[1:], "--help")
	case args[0] == "--version":
		args[0] = "version"
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal kills

	command, err := newParser(new(cli), kong.BindTo(ctx, (*context.Context)(nil))).Parse(args)
	if err != nil {
		help := "alpa --help"
		if usage, ok := errors.AsType[*kong.ParseError](err); ok && usage.Context != nil && usage.Context.Selected() != nil {
			help = "alpa " + usage.Context.Selected().Name + " --help"
		}
		note("%v (see %s)", err, help)
		return exitUsage
	}
	switch err := command.Run(); {
	case err == nil:
		return 0
	case errors.Is(err, errLogged):
		return exitFailure
	case errors.Is(err, context.Canceled):
		note("interrupted")
		return exitInterrupted
	default:
		note("%v", err)
		return exitFailure
	}
}

func newParser(root *cli, options ...kong.Option) *kong.Kong {
	return kong.Must(root, append(options,
		kong.Name("alpa"),
		kong.Description("Keeps the communities of a changing graph current. Start with: alpa demo"),
		kong.DefaultEnvars("ALPA"),
		kong.WithHyphenPrefixedParameters(true),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 120}),
		kong.ExplicitGroups([]kong.Group{
			{Key: "kafka", Title: "Reaching Kafka:"}, {Key: "engine", Title: "Detection:"}, {Key: "input", Title: "Reading the input:"},
			{Key: "server", Title: "Guarding the routes:"},
		}),
	)...)
}

func warn(warning string) { note("%s", warning) }

// note writes one line to standard error.
func note(format string, args ...any) {
	_, _ = fmt.Fprintln(stderr, "alpa:", strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", " "))
}
