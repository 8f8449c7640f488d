package page

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// The two forms of module syntax that the page's scripts keep to.
var (
	importLine = regexp.MustCompile(`(?m)^import (\{[\w, ]+\}) from "\./(\w+\.js)";$`)
	exportLine = regexp.MustCompile(`(?m)^export ((?:async function|function|class|const) (\w+))`)
	unlinkable = regexp.MustCompile(`(?im)^(import|export)\b.*|</script|<!--`)
)

// link joins a JavaScript module and all that it imports into one script, since
// a document opened from a file cannot import. Each module keeps its own scope.
func link(files fs.FS, dir, entry string) (string, error) {
	var script strings.Builder
	script.WriteString("\nconst modules = {};\n")
	linked := map[string]bool{} // false while a module's imports are being linked
	var add func(name string) error
	add = func(name string) error {
		if done, seen := linked[name]; done {
			return nil
		} else if seen {
			return fmt.Errorf("%s imports itself", name)
		}
		linked[name] = false
		file, err := fs.ReadFile(files, path.Join(dir, name))
		if err != nil {
			return err
		}
		source := unixLines(file)
		for _, match := range importLine.FindAllStringSubmatch(source, -1) {
			if err := add(match[2]); err != nil {
				return err
			}
		}
		var exports []string
		for _, match := range exportLine.FindAllStringSubmatch(source, -1) {
			exports = append(exports, match[2])
		}
		source = exportLine.ReplaceAllString(importLine.ReplaceAllString(source, `const $1 = modules["$2"];`), "$1")
		if text := unlinkable.FindString(source); text != "" {
			return fmt.Errorf("%s: cannot link %q", name, text)
		}
		fmt.Fprintf(&script, "\nmodules[%q] = await (async () => {\n%s\nreturn { %s };\n})();\n", name, source, strings.Join(exports, ", "))
		linked[name] = true
		return nil
	}
	err := add(entry)
	return script.String(), err
}
