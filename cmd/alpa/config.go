package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
	"go.yaml.in/yaml/v3"
)

// BeforeResolve lets the config file supply the flags that are given in no other way.
func (*cli) BeforeResolve(ctx *kong.Context) error {
	flags := ctx.Flags()
	path, _ := ctx.FlagValue(flags[slices.IndexFunc(flags, func(f *kong.Flag) bool { return f.Name == "config" })]).(string)
	if path == "" {
		return nil
	}
	values, err := readConfig(path, ctx.Model)
	if err != nil {
		return fmt.Errorf("config file %s: %w", path, err)
	}
	ctx.AddResolver(kong.ResolverFunc(func(_ *kong.Context, _ *kong.Path, flag *kong.Flag) (any, error) {
		if slices.ContainsFunc(flag.Envs, func(name string) bool { _, set := os.LookupEnv(name); return set }) {
			return nil, nil
		}
		return values[flag.Name], nil
	}))
	return nil
}

// readConfig returns each key's value as a command line would spell it.
// One file can serve all commands, so a key may be a flag of any.
func readConfig(path string, app *kong.Application) (map[string]any, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var document yaml.Node
	if err := yaml.Unmarshal(data, &document); err != nil || len(document.Content) == 0 {
		return nil, err
	}
	top := document.Content[0]
	if top.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: write one flag a line, such as `min-size: 5`", top.Line)
	}
	values := map[string]any{}
	for entry := range slices.Chunk(top.Content, 2) {
		name := strings.ReplaceAll(entry[0].Value, "_", "-")
		if !slices.ContainsFunc(app.Children, func(command *kong.Node) bool {
			return slices.ContainsFunc(command.Flags, func(f *kong.Flag) bool { return f.Name == name })
		}) {
			key, _, _ := strings.Cut(entry[0].Value, "=") // what follows would be a value, and in a properties file a secret
			return nil, fmt.Errorf("line %d: no command has a flag %q: check its spelling", entry[0].Line, key)
		}
		if _, repeated := values[name]; repeated {
			return nil, fmt.Errorf("line %d: %q is given twice: keep one", entry[0].Line, name)
		}
		if values[name], err = spell(entry[1]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// spell makes a list "a,b" and a mapping "a=b,c=d".
func spell(node *yaml.Node) (string, error) {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if node.Kind == yaml.ScalarNode {
		return node.Value, nil
	}
	var text strings.Builder
	for i, item := range node.Content {
		switch {
		case item.Kind != yaml.ScalarNode:
			return "", fmt.Errorf("line %d: a value is nested too deep: give a word, a list of words or a mapping of words", item.Line)
		case node.Kind == yaml.MappingNode && i%2 == 1:
			text.WriteByte('=')
		case i > 0:
			text.WriteByte(',')
		}
		text.WriteString(strings.ReplaceAll(item.Value, ",", `\,`))
	}
	return text.String(), nil
}
