package names

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"
)

// textFile holds a List's data in a temporary file, which outlives the work directory.
type textFile struct {
	file *os.File
	err  atomic.Pointer[error]
}

// KeepTextsOnDisk has the dictionary put the texts that AddTexts gives it in a temporary file.
func (d *Dictionary) KeepTextsOnDisk() error {
	file, err := os.CreateTemp("", "augmatch-names-")
	if err != nil {
		return err
	}
	d.onDisk = &textFile{file: file}

	// Most systems let an open file live on without its name.
	if os.Remove(file.Name()) != nil {
		runtime.AddCleanup(d.onDisk, func(file *os.File) { _ = errors.Join(file.Close(), os.Remove(file.Name())) }, file)
	}
	return nil
}

// AddTexts appends a list to the dictionary's texts.
func (d *Dictionary) AddTexts(more List) error {
	before := d.Texts.start(len(d.Texts.End))
	for _, end := range more.End {
		d.Texts.End = append(d.Texts.End, before+end)
	}
	if d.onDisk == nil {
		d.Texts.Data = append(d.Texts.Data, more.Data...)
		return nil
	}
	_, err := d.onDisk.file.Write(more.Data)
	return err
}

func (f *textFile) append(to []byte, from, end int64) []byte {
	size := int(end - from)
	to = slices.Grow(to, size)[:len(to)+size]
	if _, err := f.file.ReadAt(to[len(to)-size:], from); err != nil {
		err = fmt.Errorf("reading the names back: %w", err)
		f.err.CompareAndSwap(nil, &err)
	}
	return to
}

// Err reports whether any name so far could not be read from the disk, and so was wrong.
func (d *Dictionary) Err() error {
	if d.onDisk == nil || d.onDisk.err.Load() == nil {
		return nil
	}
	return *d.onDisk.err.Load()
}
