package workdir

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"example.com/augmatch/internal/store/blob"
)

const lockName = "lock"

// folderLock is the system's lock on a file, which ends with its process however that ends.
type folderLock struct {
	dir  Dir
	file *flock.Flock
}

func (d Dir) lockFolder(ctx context.Context, o owner) (lock, error) {
	l := folderLock{d, flock.New(d.Path(lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))}

	// An owner that is just arriving or leaving has no record, so look again for a moment.
	for tries := 100; ; tries-- {
		locked, err := l.try()
		if err != nil {
			return nil, fmt.Errorf("%s: cannot lock it: %w", d, err)
		}
		if locked {
			break
		}
		other, err := d.readOwner(ctx)
		if err != nil {
			return nil, err
		}
		if other.Token != "" && !other.isDead() || tries == 0 {
			return nil, d.busy(other)
		}
		if err := pause(ctx, 10*time.Millisecond); err != nil {
			return nil, err
		}
	}

	if err := l.publish(ctx, o); err != nil {
		return nil, errors.Join(err, l.file.Unlock())
	}
	return l, nil
}

func (l folderLock) try() (bool, error) {
	locked, err := l.file.TryLock()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) {
		// On a file system without locks the later run wins, and the earlier notices by the record.
		return true, nil
	}
	if !locked {
		return false, err
	}

	// The last owner may have deleted the file between its opening and its locking here.
	opened, openedErr := l.file.Stat()
	named, namedErr := os.Stat(l.file.Path())
	if openedErr == nil && namedErr == nil && os.SameFile(opened, named) {
		return true, nil
	}
	return false, l.file.Unlock()
}

func (l folderLock) publish(ctx context.Context, o owner) error {
	pieces, err := encodeOwner(o)
	if err != nil {
		return err
	}
	return blob.Write(ctx, l.dir.Path(ownerName), pieces)
}

func (l folderLock) release(ctx context.Context) error {
	err := l.dir.Remove(ctx, ownerName)
	_ = l.dir.Remove(ctx, lockName) // some systems keep a locked file, which does no harm
	return errors.Join(err, l.file.Unlock())
}

// isDead reports whether the owner ran on this machine, and does so no longer.
func (o owner) isDead() bool {
	host, err := os.Hostname()
	if err != nil || host != o.Host {
		return false
	}
	process, err := os.FindProcess(o.Process)
	if err != nil {
		return true
	}
	defer func() { _ = process.Release() }()
	return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
