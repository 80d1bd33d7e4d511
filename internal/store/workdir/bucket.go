package workdir

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/augmatch/internal/store/blob"
)

// This file saves requests to a bucket, each of which costs as much time as a megabyte does. It reads
// short ranges by the page, and keeps pages and small files, as the system does for a disk.

// InBucket reports whether each file that is read or written costs a request.
func (s Store) InBucket() bool { return blob.IsCloud(string(s.Dir)) }

var pages = cache{entries: map[address]*entry{}}

// pageStore is the store under which a solve's pages are cached. Under a limit that the user chose,
// they get so little that no estimate has to count it.
func (s Store) pageStore() Store {
	paged := Store{Dir: s.Dir, Token: s.Token, Spill: true, Memory: s.Memory}
	if s.Exclusive {
		paged.Memory /= 4
	}
	return paged
}

const (
	smallestPage = 32 << 10
	largestPage  = 1 << 20
)

// pageSize leaves room for several goroutines to have a page of each of some files. 0 means no pages.
func (s Store) pageSize(files int) int64 {
	size := min(largestPage, s.pageStore().cacheSize()/8/max(1, files))
	if !s.InBucket() || size < smallestPage {
		return 0
	}
	return int64(size)
}

// readRange is blob.ReadRange for a file that never changes.
func (s Store) readRange(ctx context.Context, name string, buffer []byte, offset, size, pageSize int64) ([]byte, error) {
	if size >= pageSize {
		return blob.ReadRange(ctx, s.Dir.Path(name), buffer, offset, size)
	}
	buffer = buffer[:0]
	for end := offset + size; offset < end; {
		start := offset - offset%pageSize
		page, err := s.page(ctx, name, start, pageSize)
		if err != nil {
			return nil, err
		}
		if start+int64(len(page)) < min(end, start+pageSize) {
			return nil, fmt.Errorf("%s: %w", s.Dir.Path(name), io.ErrUnexpectedEOF)
		}
		buffer = append(buffer, page[offset-start:min(end-start, pageSize)]...)
		offset = start + pageSize
	}
	return buffer, nil
}

// page is short at the end of the file.
func (s Store) page(ctx context.Context, name string, start, size int64) ([]byte, error) {
	return fetch(&pages, s.pageStore(), fmt.Sprint(name, " ", start, " ", size), func() ([]byte, int, error) {
		file, err := blob.OpenRange(ctx, s.Dir.Path(name), start, size)
		if err != nil {
			return nil, 0, err
		}
		page, err := s.drain(name, file, nil)
		return page, len(page), err
	})
}

// open opens a file that never changes.
func (s Store) open(ctx context.Context, name string) (blob.File, error) {
	if !s.InBucket() {
		return blob.OpenRange(ctx, s.Dir.Path(name), 0, -1)
	}
	paged := s.pageStore()
	data, found := find[[]byte](&pages, paged, name)
	if !found {
		file, err := blob.OpenRange(ctx, s.Dir.Path(name), 0, -1)
		if err != nil || file.Size > int64(paged.cacheSize()/16) {
			return file, err
		}
		if data, err = s.drain(name, file, nil); err != nil {
			return file, err
		}
		pages.keep(paged, name, known(data), len(data))
	}
	return blob.File{ReadCloser: io.NopCloser(bytes.NewReader(data)), Size: int64(len(data))}, nil
}

// readFile is blob.Read for a file that never changes.
func (s Store) readFile(ctx context.Context, name string, buffer []byte) ([]byte, error) {
	if !s.InBucket() {
		return blob.Read(ctx, s.Dir.Path(name), buffer)
	}
	file, err := s.open(ctx, name)
	if err != nil {
		return nil, err
	}
	return s.drain(name, file, buffer)
}

func (s Store) drain(name string, file blob.File, buffer []byte) ([]byte, error) {
	buffer = slices.Grow(buffer[:0], int(file.Size))[:file.Size]
	_, err := io.ReadFull(file, buffer)
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Dir.Path(name), err)
	}
	return buffer, nil
}
