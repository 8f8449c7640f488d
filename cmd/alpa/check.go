package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"syscall"
)

type checkCommand struct{ runCommand }

func (*checkCommand) Help() string {
	return `Takes the flags of run. Tries each broker, the login, the ACLs and the topics' settings, compares the flags with the
application's state, and shows how the next records would be read. The exit code is 1 if run would fail.

Example:

	alpa check --client-properties client.properties --input payments --app-id rings --field source=payer,target=payee`
}

func (c *checkCommand) Run(ctx context.Context) error {
	worker, err := c.newWorker(nil, warn)
	if err != nil {
		return err
	}
	if err := c.checkHTTP(ctx); err != nil {
		return err
	}
	return worker.Check(ctx, os.Stdout)
}

// checkHTTP only warns of an address in use, since a check is often made beside a running worker.
func (c *checkCommand) checkHTTP(ctx context.Context) error {
	if c.HTTP == "" {
		return nil
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.HTTP)
	if errors.Is(err, syscall.EADDRINUSE) {
		note("--http %s is in use: a further worker on this machine needs another address", c.HTTP)
		return nil
	} else if err != nil {
		return fmt.Errorf(`%w: give --http another address, or "" for none`, err)
	}
	return listener.Close()
}
