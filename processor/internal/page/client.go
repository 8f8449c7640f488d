package page

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
)

// client asks the API about one graph, within the process.
type client struct {
	api   http.Handler
	graph string
}

type query map[string]string

func (c client) get(route string, q query, answer any) error {
	values := url.Values{}
	for name, value := range q {
		values.Set(name, value)
	}
	if c.graph != "" {
		values.Set("graph", c.graph)
	}
	request, err := http.NewRequest(http.MethodGet, "http://localhost/api/v1/"+route+"?"+values.Encode(), http.NoBody)
	if err != nil {
		return err
	}
	response := recorder{header: http.Header{}, status: http.StatusOK}
	if c.api.ServeHTTP(&response, request); response.status != http.StatusOK {
		return fmt.Errorf("asking for the report's %s: status %d: %s", route, response.status, bytes.TrimSpace(response.Bytes()))
	}
	if err := json.Unmarshal(response.Bytes(), answer); err != nil {
		return fmt.Errorf("reading the report's %s: %w", route, err)
	}
	return nil
}

// each goes through a paged list, which has the name of its route, until take returns false.
func each[Item any](c client, route string, q query, take func(Item) bool) error {
	paged := query{"limit": "10000"}
	maps.Copy(paged, q)
	for {
		var page map[string]json.RawMessage
		if err := c.get(route, paged, &page); err != nil {
			return err
		}
		var items []Item
		if err := json.Unmarshal(page[route], &items); err != nil {
			return fmt.Errorf("reading the report's %s: %w", route, err)
		}
		for _, item := range items {
			if !take(item) {
				return nil
			}
		}
		if page["next"] == nil {
			return nil
		}
		var next string
		if err := json.Unmarshal(page["next"], &next); err != nil {
			return fmt.Errorf("reading the report's %s: %w", route, err)
		}
		paged["after"] = next
	}
}

// recorder stands in for httptest's, which would bring package testing into the binary.
type recorder struct {
	bytes.Buffer
	header http.Header
	status int
}

func (r *recorder) Header() http.Header    { return r.header }
func (r *recorder) WriteHeader(status int) { r.status = status }
