package engine

import (
	"context"
	"fmt"
)

// This file names the values of a step, and frees them.

// Name names a value made in the current step. It holds the token, so that the workers of an old
// job cannot replace a new one's values.
func (s *Solve) Name(what string) string {
	return fmt.Sprintf("%s-%d-%s-%s", s.Run, s.Step, s.Store.Token, what)
}

// ShardName names one shard's value.
func (s *Solve) ShardName(what string, shard int) string {
	return fmt.Sprintf("%s-%d", s.Name(what), shard)
}

// ShardNames names the values of all shards.
func (s *Solve) ShardNames(what string, count int) []string {
	names := make([]string, count)
	for shard := range names {
		names[shard] = s.ShardName(what, shard)
	}
	return names
}

// Release frees the memory of values that served only the stage that is ending.
func (s *Solve) Release(whats ...string) {
	for _, what := range whats {
		s.Store.Release(s.Name(what))
	}
}

// Discard deletes the shards' files of this step that have been read for the last time, unless a cluster
// may yet repeat that. The files that follow then take their place in the system's cache.
func (s *Solve) Discard(ctx context.Context, whats ...string) error {
	if s.Store.Remote || s.Store.InBucket() {
		return nil
	}
	for _, what := range whats {
		if err := s.Store.Dir.SweepAside(ctx, s.Name(what)+"-", nil); err != nil {
			return err
		}
	}
	return nil
}

// GivenName names what the driver stores for the start: the mates of a given one, or the capacities.
func (j Job) GivenName() string { return j.Run + "-given" }
