package api

import (
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	usualPage = 100
	mostPage  = 10_000
)

// request reads a query's parameters, and keeps the first that is wrong.
type request struct {
	graph string
	query url.Values
	known []string
	err   error
}

func newRequest(query url.Values) *request {
	r := &request{query: query}
	r.graph = r.text("graph")
	return r
}

func (r *request) fail(format string, args ...any) {
	if r.err == nil {
		r.err = &problem{code: http.StatusBadRequest, Text: fmt.Sprintf(format, args...)}
	}
}

// check also refuses parameters that the route has not read: a misspelt filter would give a wrong answer.
func (r *request) check() error {
	for _, name := range slices.Sorted(maps.Keys(r.query)) {
		if !slices.Contains(r.known, name) && name != "_" { // which some libraries add to pass caches
			r.fail("this route has no parameter %.50q: it takes %s", name, strings.Join(r.known, ", "))
		}
	}
	return r.err
}

func (r *request) text(name string) string {
	if r.known = append(r.known, name); len(r.query[name]) > 1 {
		r.fail("%s is given twice: keep one", name)
	}
	return r.query.Get(name)
}

func (r *request) required(name string) string {
	value := r.text(name)
	if value == "" {
		r.fail("the parameter %s is missing: add ?%s=", name, name)
	}
	return value
}

// list takes repeats of a parameter, and commas.
func (r *request) list(name string, choices ...string) (values []string) {
	r.known = append(r.known, name)
	values = strings.FieldsFunc(strings.Join(r.query[name], ","), func(c rune) bool { return c == ',' })
	for _, value := range values {
		r.allow(name, value, choices)
	}
	return values
}

// choice is the first of the choices unless another is given.
func (r *request) choice(name string, choices ...string) string {
	value := r.text(name)
	if value == "" {
		return choices[0]
	}
	r.allow(name, value, choices)
	return value
}

func (r *request) allow(name, value string, choices []string) {
	if !slices.Contains(choices, value) {
		r.fail("%s is %.50q: use %s", name, value, strings.Join(choices, ", "))
	}
}

func (r *request) number(name string, usual, least, most int64) int64 {
	text := r.text(name)
	if text == "" {
		return usual
	}
	return r.parseNumber(name, text, least, most)
}

func (r *request) parseNumber(name, text string, least, most int64) int64 {
	n, err := strconv.ParseInt(text, 10, 64)
	switch {
	case err == nil && least <= n && n <= most:
		return n
	case most == math.MaxInt64:
		r.fail("%s is %.50q: give a whole number, %d or more", name, text, least)
	default:
		r.fail("%s is %.50q: give a whole number from %d to %d", name, text, least, most)
	}
	return least
}

func (r *request) parseID(text string) int64 {
	return r.parseNumber("the community", text, 1, math.MaxInt64)
}

func (r *request) limit(usual, most int64) int { return int(r.number("limit", usual, 1, most)) }

func (r *request) time(name string) time.Time {
	text := r.text(name)
	// A plus that was not percent-encoded has become a space.
	for _, layout := range []string{time.RFC3339Nano, time.DateOnly} {
		if at, err := time.Parse(layout, strings.ReplaceAll(text, " ", "+")); err == nil {
			return at
		}
	}
	if text != "" {
		r.fail("%s is %.50q: give a time such as 2026-01-05T10:00:00Z, or a date", name, text)
	}
	return time.Time{}
}
