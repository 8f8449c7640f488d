// Package clock waits by the wall clock.
package clock

import (
	"context"
	"time"
)

// Pause reports false if the context ended first.
func Pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
