package workdir

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/augmatch/internal/store/blob"
)

// In a bucket the owner rewrites its record at every renewInterval, and a record that stands
// still for expiry is a dead owner's. No clocks are compared. Tests shorten both.
var (
	renewInterval = 5 * time.Second
	expiry        = 30 * time.Second
)

// prefixLock is the owner's record itself, which is only ever replaced under a precondition.
type prefixLock struct {
	dir     Dir
	token   string
	version blob.Version
}

func (d Dir) readCloudOwner(ctx context.Context) (owner, blob.Version, error) {
	data, version, err := blob.ReadVersion(ctx, d.Path(ownerName))
	return d.decodeOwner(data), version, err
}

func (d Dir) lockPrefix(ctx context.Context, o owner) (lock, error) {
	version, err := d.awaitVacancy(ctx)
	if err != nil {
		return nil, err
	}
	l := &prefixLock{d, o.Token, version}
	err = l.publish(ctx, o)
	if !errors.Is(err, ErrDisowned) {
		return l, err
	}

	winner, err := d.readOwner(ctx)
	if err != nil {
		return nil, err
	}
	if winner.Token == "" {
		return d.lockPrefix(ctx, o) // the winner has left already
	}
	return nil, d.busy(winner)
}

// awaitVacancy returns the version of a record that no living run holds.
func (d Dir) awaitVacancy(ctx context.Context) (blob.Version, error) {
	other, first, err := d.readCloudOwner(ctx)
	if err != nil || other.Token == "" || other.isDead() {
		return first, err
	}

	blob.Notify(ctx, fmt.Sprintf("waiting up to %.0f s to see whether the owner of %s is alive: %s", expiry.Seconds(), d, other))
	for waited := time.Duration(0); waited < expiry; waited += renewInterval / 5 {
		if err := pause(ctx, renewInterval/5); err != nil {
			return first, err
		}
		other, version, err := d.readCloudOwner(ctx)
		if err != nil || version == blob.Absent {
			return version, err
		}
		if version != first {
			return version, d.busy(other)
		}
	}
	return first, nil
}

func (l *prefixLock) publish(ctx context.Context, o owner) error {
	pieces, err := encodeOwner(o)
	if err != nil {
		return err
	}
	for {
		version, err := blob.WriteIf(ctx, l.dir.Path(ownerName), l.version, slices.Concat(pieces...))
		if err == nil {
			l.version = version
		}
		if !errors.Is(err, blob.ErrChanged) {
			return err
		}

		// The lock is still ours if only the answer to one of our own writes was lost.
		current, version, err := l.dir.readCloudOwner(ctx)
		if err != nil {
			return err
		}
		if current.Token != l.token || version == l.version {
			return fmt.Errorf("%s: %w", l.dir, ErrDisowned)
		}
		l.version = version
	}
}

func (l *prefixLock) release(ctx context.Context) error {
	o, version, err := l.dir.readCloudOwner(ctx)
	if err != nil || o.Token != l.token {
		return err
	}
	err = blob.RemoveIf(ctx, l.dir.Path(ownerName), version)
	if errors.Is(err, blob.ErrChanged) {
		return nil
	}
	return err
}
