package main

import (
	"embed"
	"os"
	"slices"
	"strings"
	"text/template"

	"github.com/alecthomas/kong"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `Add one of these to the shell's start-up file; for zsh, after compinit:

	eval "$(alpa completion bash)"
	source <(alpa completion zsh)
	source (alpa completion fish | psub)

Example:

	alpa completion bash`
}

//go:embed completions
var completionTemplates embed.FS

func (c *completionCommand) Run(parser *kong.Kong) error {
	script, err := template.New(c.Shell+".tmpl").Funcs(template.FuncMap{
		"join": strings.Join,
		// These escape for a place between single quotes.
		"fish":       strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace,
		"zsh":        strings.NewReplacer(`'`, `'\''`).Replace,
		"zshBracket": strings.NewReplacer(`'`, `'\''`, `\`, `\\`, `[`, `\[`, `]`, `\]`, `:`, `\:`).Replace,
	}).ParseFS(completionTemplates, "completions/"+c.Shell+".tmpl")
	if err != nil {
		return err
	}
	return script.Execute(os.Stdout, offersOf(parser.Model))
}

// offer is what can follow a command, a flag or its place on the line.
type offer struct {
	Name, Help string
	Flags      []offer  // of a command
	Words      []string // that it takes
	Files      bool     // it takes paths
	Switch     bool     // a flag that takes nothing
	Repeats    bool
}

func offersOf(app *kong.Application) (commands []offer) {
	for _, node := range app.Children {
		command := offer{Name: node.Name, Help: node.Help}
		for _, argument := range node.Positional {
			command.Words = append(command.Words, wordsOf(argument)...)
			command.Files = argument.Enum == ""
		}
		for _, flag := range slices.Concat(node.Flags, app.Flags) {
			if flag.Hidden {
				continue
			}
			sentence, _, _ := strings.Cut(flag.Help, ". ")
			command.Flags = append(command.Flags, offer{
				Name: flag.Name, Help: strings.TrimSuffix(sentence, "."), Words: wordsOf(flag.Value), Switch: flag.IsBool(), Repeats: flag.IsCumulative(),
				Files: flag.PlaceHolder == "FILE" || strings.HasSuffix(flag.Name, "-dir"),
			})
		}
		commands = append(commands, command)
	}
	return commands
}

func wordsOf(value *kong.Value) []string {
	if value.Enum == "" {
		return nil
	}
	return value.EnumSlice()
}
