package workdir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"time"

	"example.com/augmatch/internal/store/blob"
)

const ownerName = "owner"

// ErrBusy reports a directory that a living run owns.
var ErrBusy = errors.New("another run is using the work directory")

// ErrDisowned ends the work of a run that has been stopped, or has lost its directory.
var ErrDisowned = errors.New("the run has stopped, or another has taken over its work directory")

// owner is the record of who holds a directory.
type owner struct {
	Token   string
	Host    string
	Process int
	Since   time.Time
	Halted  bool // its workers are to stop
	Updates int  // in S3, only other content makes another version
}

func (o owner) String() string {
	return fmt.Sprintf("process %d on %s, since %s", o.Process, o.Host, o.Since.Format(time.RFC3339))
}

func (d Dir) busy(o owner) error {
	return fmt.Errorf("%s: %w: %s; wait for it, or use another --work-dir", d, ErrBusy, o)
}

// lock keeps other runs out, and publishes the owner's record.
type lock interface {
	publish(ctx context.Context, o owner) error // fails with ErrDisowned if the lock is lost
	release(ctx context.Context) error
}

// Lease is one run's ownership of a directory.
type Lease struct {
	Dir Dir

	mu    sync.Mutex
	lock  lock
	owner owner
	stop  func() // ends the renewals
}

// Acquire makes the run with the given token the directory's only user. The context that it
// returns ends, with the cause ErrDisowned, if the lease is lost.
func (d Dir) Acquire(ctx context.Context, token string) (context.Context, *Lease, error) {
	host, _ := os.Hostname() // it only helps people find the owner
	l := &Lease{Dir: d, owner: owner{Token: token, Host: host, Process: os.Getpid(), Since: time.Now()}}
	take := d.lockFolder
	if blob.IsCloud(string(d)) {
		take = d.lockPrefix
	}
	var err error
	l.lock, err = take(ctx, l.owner)
	if err != nil {
		return ctx, nil, err
	}

	held, lose := context.WithCancelCause(ctx)
	renewing, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var renewals sync.WaitGroup
	if blob.IsCloud(string(d)) {
		renewals.Go(func() { l.renew(renewing, lose) })
	}
	l.stop = func() {
		cancel()
		renewals.Wait()
		lose(nil)
	}
	return held, l, nil
}

func (l *Lease) renew(ctx context.Context, lose context.CancelCauseFunc) {
	for pause(ctx, renewInterval) == nil {
		if err := l.update(ctx, func(*owner) {}); errors.Is(err, ErrDisowned) {
			lose(err)
			return
		}
	}
}

func (l *Lease) update(ctx context.Context, change func(*owner)) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	change(&l.owner)
	l.owner.Updates++
	return l.lock.publish(ctx, l.owner)
}

// Halt tells the run's workers to stop, and keeps the directory.
func (l *Lease) Halt(ctx context.Context) error {
	return l.update(ctx, func(o *owner) { o.Halted = true })
}

// Confirm fails with ErrDisowned if another run has taken the directory.
func (l *Lease) Confirm(ctx context.Context) error {
	o, err := l.Dir.readOwner(ctx)
	if err == nil && o.Token != l.owner.Token {
		return fmt.Errorf("%s: %w", l.Dir, ErrDisowned)
	}
	return err
}

// Release gives the directory up, which also stops any worker that is left.
func (l *Lease) Release(ctx context.Context) error {
	l.stop()
	return l.lock.release(ctx)
}

// readOwner returns the zero owner if there is none.
func (d Dir) readOwner(ctx context.Context) (owner, error) {
	if blob.IsCloud(string(d)) {
		o, _, err := d.readCloudOwner(ctx)
		return o, err
	}
	// The record may be replaced between two system calls, so it is read through one descriptor.
	data, err := os.ReadFile(d.Path(ownerName))
	if errors.Is(err, fs.ErrNotExist) {
		return owner{}, nil
	}
	if err != nil {
		return owner{}, err
	}
	return d.decodeOwner(data), nil
}

// decodeOwner takes a damaged record for no one's, so that it blocks no run.
func (d Dir) decodeOwner(data []byte) owner {
	var o owner
	if err := (Store{Dir: d}).unframe(ownerName, ownerName, data, unpackRecord(&o)); err != nil {
		return owner{}
	}
	return o
}

func encodeOwner(o owner) ([][]byte, error) {
	body, err := recordBody(o)
	return Store{}.Frame(ownerName, body), err
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(length):
		return nil
	}
}
