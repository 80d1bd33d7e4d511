package workdir

import (
	"context"
	"errors"
	"slices"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/packed"
)

// A file of sections is a row of frames: an index of offsets, and then one frame for each
// reader. So a shuffle takes a file for each sender, and not one for each pair of shards.
const indexKind = "index"

func indexSize(sections int) int64 { return packed.HeaderSize + packed.ListSize(8*(sections+1)) }

// Sections is a file that PutSections wrote.
type Sections struct {
	store    Store
	name     string
	offsets  []int64
	pageSize int64
}

// OpenSections reads the indices of files that have count sections each, and will be read side by side.
func (s Store) OpenSections(ctx context.Context, names []string, count int) ([]Sections, error) {
	files := make([]Sections, len(names))
	return files, parallel.Try(ctx, len(names), s.readers(), func(_, i int) (err error) {
		files[i], err = s.openSections(ctx, names[i], count, s.pageSize(len(names)))
		return err
	})
}

func (s Store) openSections(ctx context.Context, name string, count int, pageSize int64) (Sections, error) {
	file := Sections{store: s, name: name, pageSize: pageSize}
	data, err := s.readRange(ctx, name, nil, 0, indexSize(count), pageSize)
	if err != nil {
		return file, err
	}
	err = s.unframe(name, indexKind, data, func(body *packed.Reader) error {
		file.offsets = packed.Get[int64](body)
		if len(file.offsets) != count+1 || file.offsets[0] < 0 || !slices.IsSorted(file.offsets) {
			return errors.New("its index is inconsistent")
		}
		return nil
	})
	return file, err
}

// Size returns the length of a section in bytes.
func (f Sections) Size(index int) int64 { return f.offsets[index+1] - f.offsets[index] }

// Read is Store.Read for one section.
func (f Sections) Read(ctx context.Context, index int, kind string, buffer []byte, unpack func(*packed.Reader) error) ([]byte, error) {
	buffer, err := f.store.readRange(ctx, f.name, buffer, f.offsets[index], f.Size(index), f.pageSize)
	if err != nil {
		return nil, err
	}
	return buffer, f.store.unframe(f.name, kind, buffer, unpack)
}
