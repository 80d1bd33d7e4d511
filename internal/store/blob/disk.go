package blob

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type disk struct{}

var errFolder = errors.New("is a folder, not a file")

func (disk) open(_ context.Context, path string, offset, _ int64) (File, error) {
	file, err := os.Open(path)
	if err != nil {
		return File{}, err
	}
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = errFolder
	}
	if err == nil && offset > 0 {
		_, err = file.Seek(offset, io.SeekStart)
	}
	if err != nil {
		return File{}, errors.Join(err, file.Close())
	}
	return File{file, max(0, info.Size()-offset)}, nil
}

func (disk) stat(_ context.Context, path string) (Info, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Info{}, err
	}
	if info.IsDir() {
		return Info{}, errFolder
	}
	return Info{info.Size(), info.Mode().IsRegular()}, nil
}

func (d disk) checksum(ctx context.Context, path string) (uint32, error) {
	return checksumOf(ctx, d, path)
}

// checksumOf reads a whole file, for a store that keeps no checksums.
func checksumOf(ctx context.Context, s files, path string) (uint32, error) {
	file, err := s.open(ctx, path, 0, -1)
	if err != nil {
		return 0, err
	}
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	_, err = io.Copy(sum, file)
	return sum.Sum32(), errors.Join(err, file.Close())
}

func (disk) list(_ context.Context, dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		if entry.Type().IsRegular() {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

func (disk) remove(_ context.Context, path string) error { return os.Remove(path) }

// resolve follows links as far as they exist, so that a write replaces a link's target.
func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(dir, filepath.Base(path))
	}
	return path
}

// isDescriptor reports whether path stands for a file that is open already, and must not be replaced.
func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// diskSink writes beside its target and renames. Without a target it writes in place.
type diskSink struct {
	*os.File
	target string
}

func (disk) create(_ context.Context, path string) (sink, error) {
	old, err := os.Stat(path)
	if err == nil {
		// This also refuses a folder and a read-only file.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil || !old.Mode().IsRegular() || isDescriptor(path) {
			return diskSink{File: file}, err
		}
		if err := file.Close(); err != nil {
			return nil, err
		}
	}
	target, mode := resolve(path), os.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(temporaryName(target), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return diskSink{file, target}, err
}

// mostWritten keeps Linux from caching a file in huge pages, which a virtual machine's host may be
// ten times slower to provide.
const mostWritten = 256 << 10

func (s diskSink) Write(data []byte) (written int, err error) {
	for piece := range slices.Chunk(data, mostWritten) {
		n, err := s.File.Write(piece)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

func (s diskSink) commit(durable bool) error {
	if s.target == "" {
		return s.Close()
	}
	if durable {
		if err := s.Sync(); err != nil {
			return err
		}
	}
	if err := s.Close(); err != nil {
		return err
	}
	return os.Rename(s.Name(), s.target)
}

// abort runs on a path that already failed or was given up, so it has no one to report to.
func (s diskSink) abort() {
	_ = s.Close()
	if s.target != "" {
		_ = os.Remove(s.Name())
	}
}
