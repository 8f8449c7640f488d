package integration

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// mayImport lists the other top folders that each may use; those not listed may use any.
var mayImport = map[string][]string{
	"alpa":      {},
	"codec":     {"alpa"},
	"store":     {"alpa"},
	"processor": {"alpa", "codec", "store"},
}

// pure are the packages that the library may use: none reaches a file, the network or a log.
var pure = []string{
	"cmp", "container/heap", "encoding/binary", "errors", "fmt", "hash/crc32", "hash/maphash", "iter", "maps", "math", "math/bits", "math/rand/v2",
	"slices", "sort", "strconv", "strings", "sync/atomic", "time", "unicode/utf8",
}

func TestImportRule(t *testing.T) {
	checked := 0
	must(t, filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		folder := strings.Split(filepath.ToSlash(path)+"/", "/")[1]
		allowed, ruled := mayImport[folder]
		if err != nil || !ruled || !strings.HasSuffix(path, ".go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		checked++
		library := folder == "alpa" && !strings.HasSuffix(path, "_test.go")
		for _, spec := range file.Imports {
			name := strings.Trim(spec.Path.Value, `"`)
			ours, isOurs := strings.CutPrefix(name, "example.com/alpa/")
			other, _, _ := strings.Cut(ours, "/")
			if isOurs && other != folder && !slices.Contains(allowed, other) || name == "C" || !isOurs && library && !slices.Contains(pure, name) {
				t.Errorf("%s imports %s", path, name)
			}
		}
		if library && isImpure(file) {
			t.Errorf("%s starts a goroutine, reads the clock or prints", path)
		}
		return nil
	}))
	if checked < len(mayImport) {
		t.Fatalf("only %d files were found", checked)
	}
}

func isImpure(file *ast.File) bool {
	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.GoStmt:
			return true
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok && (x.Name == "fmt" && strings.HasPrefix(n.Sel.Name, "Print") ||
				x.Name == "time" && slices.Contains([]string{"Now", "Since", "Until", "Sleep", "After", "Tick", "NewTimer", "NewTicker"}, n.Sel.Name)) {
				return true
			}
		}
	}
	return false
}
