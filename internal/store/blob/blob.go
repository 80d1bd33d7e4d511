// Package blob reads and writes whole files, on a local disk, in Cloud Storage or in S3.
//
// A path that starts with gs:// or s3:// is an object; nothing touches the cloud before such a path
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

// File is a file, or a range of one, that is open for reading.
type File struct {
	io.ReadCloser
	Size int64 // of what there is to read; 0 for a pipe
}

type files interface {
	open(ctx context.Context, path string, offset, length int64) (File, error) // a negative length is all the rest
	create(ctx context.Context, path string) (sink, error)
	stat(ctx context.Context, path string) (Info, error)
	checksum(ctx context.Context, path string) (uint32, error)
	remove(ctx context.Context, path string) error
}

type store interface {
	files
	globber
	list(ctx context.Context, dir string) ([]string, error)
}

func storeOf(path string) (store, error) {
	if IsCloud(path) {
		s, err := serviceOf(path)
		return cloud{s}, err
	}
	if o := overlayOf(path); o != nil {
		return o, nil
	}
	return disk{}, nil
}

// on runs an operation on the store that holds path.
func on[T any](path string, operation func(store) (T, error)) (result T, err error) {
	s, err := storeOf(path)
	if err == nil {
		result, err = operation(s)
	}
	return result, named(path, err)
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
		_, err := serviceOf(path)
		return path, named(path, err)
	}
	return filepath.Abs(path)
}

// Open reads path from offset to its end.
func Open(ctx context.Context, path string, offset int64) (io.ReadCloser, error) {
	file, err := OpenRange(ctx, path, offset, -1)
	return file.ReadCloser, err
}

// OpenRange is Open for a caller that will read only so many bytes, or all if that is negative.
func OpenRange(ctx context.Context, path string, offset, length int64) (File, error) {
	file, err := on(path, func(s store) (File, error) { return s.open(ctx, path, offset, length) })
	if length >= 0 {
		file.Size = min(file.Size, length)
	}
	return file, err
}

// ReadAt fills data from the given offset.
func ReadAt(ctx context.Context, path string, data []byte, offset int64) error {
	file, err := OpenRange(ctx, path, offset, int64(len(data)))
	if err != nil {
		return err
	}
	return fill(path, file, data)
}

// fill reads data from a file, and closes it.
func fill(path string, file File, data []byte) (err error) {
	if _, err = io.ReadFull(file, data); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return named(path, errors.Join(err, file.Close()))
}

// Read returns all of path, in buffer's memory if that is large enough. The caller must not change
// it, except by passing it as the buffer for another file of the same folder.
func Read(ctx context.Context, path string, buffer []byte) ([]byte, error) {
	file, err := OpenRange(ctx, path, 0, -1)
	if err != nil {
		return buffer[:0], err
	}
	if overlayOf(path) != nil {
		buffer, err = ReadRange(ctx, path, buffer, 0, file.Size)
		return buffer, errors.Join(err, file.Close())
	}
	buffer = slices.Grow(buffer[:0], int(file.Size))[:file.Size]
	return buffer, fill(path, file, buffer)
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
	return on(path, func(s store) (Info, error) { return s.stat(ctx, path) })
}

// Checksum returns the CRC-32C of path's content.
func Checksum(ctx context.Context, path string) (uint32, error) {
	return on(path, func(s store) (uint32, error) { return s.checksum(ctx, path) })
}

// List returns the names of the files in dir.
func List(ctx context.Context, dir string) ([]string, error) {
	return on(dir, func(s store) ([]string, error) { return s.list(ctx, dir) })
}

// Remove deletes path if it exists.
func Remove(ctx context.Context, path string) error {
	s, err := storeOf(path)
	if err == nil {
		err = s.remove(ctx, path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return named(path, err)
}
