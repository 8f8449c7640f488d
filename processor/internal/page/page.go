// Package page is what people see: the worker's live page, and the same views as a report in one file.
//
// Both are one HTML document, put together from the files in web/. It loads
// nothing, and its content security policy admits only its own script and style.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"sync"
	"time"
)

//go:embed web/index.html web/css web/js
var web embed.FS

// parts are what the page and every report have in common.
type parts struct {
	frame         *template.Template
	style, script string
}

// The embedded files cannot change, so a failure here is a bug that any test finds.
var common = sync.OnceValue(func() parts {
	script, err := link(web, "web/js", "main.js")
	if err != nil {
		panic(err)
	}
	p := parts{frame: template.Must(template.ParseFS(web, "web/index.html")), script: script}
	for _, name := range []string{"theme", "frame", "views"} {
		sheet, err := web.ReadFile("web/css/" + name + ".css")
		if err != nil {
			panic(err)
		}
		p.style += unixLines(sheet)
	}
	return p
})

// unixLines undoes a Windows checkout: browsers hash a script after doing the same.
func unixLines(text []byte) string {
	return string(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")))
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.StdEncoding.EncodeToString(sum[:])
}

func (p parts) policy(connect string) string {
	return fmt.Sprintf("default-src 'none'; script-src 'sha256-%s'; style-src 'sha256-%s'; img-src data:; connect-src %s; "+
		"base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'", digest(p.script), digest(p.style), connect)
}

// write writes the document: a report if there is data, and else the live page.
func (p parts) write(w io.Writer, title string, data []byte) error {
	connect, element := "'self'", ""
	if data != nil {
		connect, element = "'none'", `<script id="report" type="application/octet-stream">`+base64.StdEncoding.EncodeToString(data)+"</script>"
	}
	return p.frame.Execute(w, map[string]any{
		"Title":  title,
		"Policy": p.policy(connect),
		"Style":  template.HTML("<style>" + p.style + "</style>"),
		"Data":   template.HTML(element),
		"Script": template.HTML(`<script type="module">` + p.script + "</script>"),
	})
}

// Handler serves the live page at "/". The page asks the API by relative addresses.
func Handler() http.Handler {
	var document bytes.Buffer
	if err := common().write(&document, "alpa", nil); err != nil {
		panic(err)
	}
	tag, policy := `"`+digest(document.String())+`"`, common().policy("'self'")+"; frame-ancestors 'none'"
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", tag)
		http.ServeContent(w, r, "index.html", time.Time{}, bytes.NewReader(document.Bytes()))
	})
	return mux
}
