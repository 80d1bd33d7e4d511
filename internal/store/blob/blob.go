// Package blob reads and writes whole files, on a local disk or in Cloud Storage.
//
// A path that starts with gs:// is an object; nothing touches the cloud before such a path
// is used. Errors name the path, and a missing file matches fs.ErrNotExist.
package blob

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Info describes a file.
type Info struct {
	Size    int64
	Regular bool // false for a pipe or a device, which can be read only once
}

// sink is a file being written, which appears only on commit.
type sink interface {
	io.Writer
	commit(durable bool) error
	abort()
}

type store interface {
	open(ctx context.Context, path string, offset int64, length int64) (io.ReadCloser, error)
	create(ctx context.Context, path string) (sink, error)
	stat(ctx context.Context, path string) (Info, error)
	checksum(ctx context.Context, path string) (uint32, error)
	globber
	list(ctx context.Context, dir string) ([]string, error)
	remove(ctx context.Context, path string) error
}

// IsCloud reports whether path is in Cloud Storage.
func IsCloud(path string) bool { return strings.HasPrefix(path, scheme) }

func storeOf(path string) store {
	if IsCloud(path) {
		return cloud{}
	}
	if o := overlayOf(path); o != nil {
		return o
	}
	return disk{}
}

// named puts the user's path, once, in front of the cause.
func named(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Join returns the path of name inside dir.
func Join(dir, name string) string {
	if IsCloud(dir) {
		return strings.TrimSuffix(dir, "/") + "/" + name
	}
	return filepath.Join(dir, name)
}

// Absolute returns a form of path that means the same to a worker in another folder.
func Absolute(path string) (string, error) {
	if IsCloud(path) {
		return path, nil
	}
	return filepath.Abs(path)
}

// Open reads path from offset to its end.
func Open(ctx context.Context, path string, offset int64) (io.ReadCloser, error) {
	r, err := storeOf(path).open(ctx, path, offset, -1)
	return r, named(path, err)
}

// ReadAt fills data from the given offset.
func ReadAt(ctx context.Context, path string, data []byte, offset int64) error {
	r, err := storeOf(path).open(ctx, path, offset, int64(len(data)))
	if err != nil {
		return named(path, err)
	}
	if _, err = io.ReadFull(r, data); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return named(path, errors.Join(err, r.Close()))
}

// Read returns all of path, in buffer's memory if that is large enough. The caller must not change
// it, except by passing it as the buffer for another file of the same folder.
func Read(ctx context.Context, path string, buffer []byte) ([]byte, error) {
	info, err := Stat(ctx, path)
	if err != nil || info.Size == 0 {
		return buffer[:0], err
	}
	return ReadRange(ctx, path, buffer, 0, info.Size)
}

// ReadRange is Read for a part of a file.
func ReadRange(ctx context.Context, path string, buffer []byte, offset, size int64) ([]byte, error) {
	if o := overlayOf(path); o != nil {
		if data, ok := o.view(path, offset, size); ok {
			return data, nil
		}
		buffer = nil // it may be another file's own bytes
	}
	buffer = slices.Grow(buffer[:0], int(size))[:size]
	return buffer, ReadAt(ctx, path, buffer, offset)
}

// Stat describes path. A folder is an error.
func Stat(ctx context.Context, path string) (Info, error) {
	info, err := storeOf(path).stat(ctx, path)
	return info, named(path, err)
}

// Checksum returns the CRC-32C of path's content.
func Checksum(ctx context.Context, path string) (uint32, error) {
	sum, err := storeOf(path).checksum(ctx, path)
	return sum, named(path, err)
}

// List returns the names of the files in dir.
func List(ctx context.Context, dir string) ([]string, error) {
	names, err := storeOf(dir).list(ctx, dir)
	return names, named(dir, err)
}

// Remove deletes path if it exists.
func Remove(ctx context.Context, path string) error {
	if err := storeOf(path).remove(ctx, path); !errors.Is(err, fs.ErrNotExist) {
		return named(path, err)
	}
	return nil
}
