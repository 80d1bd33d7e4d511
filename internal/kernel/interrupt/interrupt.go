// Package interrupt lets a kernel's inner loops notice that a context has ended, for the price of a load.
package interrupt

import (
	"context"
	"sync/atomic"
)

// Flag is raised soon after its context ends.
type Flag struct {
	raised  atomic.Bool
	release func() bool
}

// Watch returns a flag for ctx. The caller must close it.
func Watch(ctx context.Context) *Flag {
	f := new(Flag)
	f.raised.Store(ctx.Err() != nil)
	f.release = context.AfterFunc(ctx, func() { f.raised.Store(true) })
	return f
}

// Raised reports whether the context has ended.
func (f *Flag) Raised() bool { return f.raised.Load() }

// Close stops watching.
func (f *Flag) Close() { f.release() }
