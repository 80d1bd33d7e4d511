package blob

import (
	"context"
	"errors"
	"io/fs"
)

// Version identifies one state of an object. In S3 it follows from the content, so two writes of
// the same bytes may have the same.
type Version string

// Absent is the version of an object that does not exist.
const Absent Version = ""

// ErrChanged reports that an object no longer has the expected version.
var ErrChanged = errors.New("someone else has changed it")

// conditional is what a lease needs of a service.
type conditional interface {
	readVersion(ctx context.Context, url string) ([]byte, Version, error)
	writeIf(ctx context.Context, url string, expected Version, data []byte) (Version, error)
	removeIf(ctx context.Context, url string, expected Version) error
}

// ReadVersion returns a small object and its version, which is Absent if there is none.
func ReadVersion(ctx context.Context, url string) ([]byte, Version, error) {
	s, err := serviceOf(url)
	if err != nil {
		return nil, Absent, named(url, err)
	}
	data, version, err := s.readVersion(ctx, url)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, Absent, nil
	}
	return data, version, named(url, err)
}

// WriteIf replaces a small object only if it has the expected version, and returns the new one.
func WriteIf(ctx context.Context, url string, expected Version, data []byte) (Version, error) {
	s, err := serviceOf(url)
	if err != nil {
		return Absent, named(url, err)
	}
	version, err := s.writeIf(ctx, url, expected, data)
	return version, named(url, vanished(err))
}

// RemoveIf deletes an object only if it has the expected version.
func RemoveIf(ctx context.Context, url string, expected Version) error {
	s, err := serviceOf(url)
	if err != nil {
		return named(url, err)
	}
	return named(url, vanished(s.removeIf(ctx, url, expected)))
}

func vanished(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return ErrChanged
	}
	return err
}
