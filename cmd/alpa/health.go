package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const healthPatience = 5 * time.Second

// healthCommand names its flags as run does, so that a worker's variables and config file serve it too.
type healthCommand struct {
	HTTP     string `default:"127.0.0.1:8080" help:"The worker's --http."`
	HTTPCert string `name:"http-cert" placeholder:"FILE" help:"The worker's --http-cert. If there is one, HTTPS is used."`
	Ready    bool   `help:"Ask /readyz instead of /healthz."`
}

func (*healthCommand) Help() string {
	return `For health checks in an image that has no shell or curl. The exit code is 0 for yes, and 1 for no.

Example:

	alpa health --ready`
}

func (c *healthCommand) Run(ctx context.Context) error {
	host, port, err := net.SplitHostPort(c.HTTP)
	if err != nil {
		return fmt.Errorf("--http %q is no address to ask: give the worker's, such as 127.0.0.1:8080", c.HTTP)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	route := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port), Path: "/healthz"}
	if c.HTTPCert != "" {
		route.Scheme = "https"
	}
	if c.Ready {
		route.Path = "/readyz"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, route.String(), nil)
	if err != nil {
		return err
	}
	// As in Kubernetes' probes, the certificate is not checked: it is for another name, and no secret is sent.
	client := http.Client{Timeout: healthPatience, Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("no answer from %s (%w): check that the worker runs, with this --http", &route, errors.Unwrap(err))
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(response.Body, 1000)) // the status is the answer
	answer := strings.TrimSpace(string(body))
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %d: %q", &route, response.StatusCode, answer)
	}
	_, err = fmt.Println(answer)
	return err
}
