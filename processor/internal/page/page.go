// Package page is the page that shows a worker's communities, and the report that shows a replay's.
package page

import (
	"errors"
	"io"
	"net/http"
)

// Handler serves the page and its files.
func Handler() http.Handler { return http.NotFoundHandler() }

// WriteReport writes the same views as one file, from the answers of an API.
func WriteReport(io.Writer, http.Handler, string) error { return errors.New("no report yet") }
