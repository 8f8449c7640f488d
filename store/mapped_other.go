//go:build !linux

package store

func releaseLogs(string) {}
