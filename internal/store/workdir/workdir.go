// Package workdir keeps framed files in a work directory, and shares values between stages
// through it.
package workdir

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/packed"
)

// Dir is a local folder or a gs:// prefix. It may hold other people's files too.
type Dir string

// ours matches our files, finished or abandoned half-way, and captures the name.
var ours = regexp.MustCompile(`^augmatch-([a-z0-9-]+)\.aug(\.[A-Z2-7]{8}` + regexp.QuoteMeta(blob.TemporarySuffix) + `)?$`)

// Path returns where the file with the given name lies.
func (d Dir) Path(name string) string { return blob.Join(string(d), "augmatch-"+name+".aug") }

// Create makes the folder if it is local and missing.
func (d Dir) Create() error {
	if blob.IsCloud(string(d)) {
		return nil
	}
	return os.MkdirAll(string(d), 0o777)
}

// Write stores one frame.
func (d Dir) Write(ctx context.Context, name, kind string, body *packed.Writer) error {
	return blob.Write(ctx, d.Path(name), body.Frame(kind))
}

// Read loads one frame and hands its body to unpack. It returns the memory that it used,
// which may be passed as buffer to the next call once the body is done with.
func (d Dir) Read(ctx context.Context, name, kind string, buffer []byte, unpack func(*packed.Reader) error) ([]byte, error) {
	data, err := blob.Read(ctx, d.Path(name), buffer)
	if err != nil {
		return nil, err
	}
	return data, d.Unframe(name, kind, data, unpack)
}

// Unframe checks a frame that was read from the named file, and hands its body to unpack.
func (d Dir) Unframe(name, kind string, data []byte, unpack func(*packed.Reader) error) error {
	body, err := packed.Unframe(data, kind)
	if err != nil {
		return fmt.Errorf("%s: %w", d.Path(name), err)
	}
	if err := errors.Join(unpack(body), body.Err()); err != nil {
		return fmt.Errorf("%s: %w: %w", d.Path(name), packed.ErrDamaged, err)
	}
	return nil
}

// WriteJSON stores a record, such as a checkpoint, so that it survives a power cut.
func WriteJSON[T any](ctx context.Context, d Dir, name, kind string, record T) error {
	text, err := json.Marshal(record)
	if err != nil {
		return err
	}
	var body packed.Writer
	packed.Put(&body, text)
	return blob.WriteDurably(ctx, d.Path(name), body.Frame(kind))
}

// ReadJSON loads what WriteJSON stored.
func ReadJSON[T any](ctx context.Context, d Dir, name, kind string) (T, error) {
	var record T
	_, err := d.Read(ctx, name, kind, nil, func(body *packed.Reader) error {
		return json.Unmarshal(packed.Get[byte](body), &record)
	})
	return record, err
}

// Sweep deletes our files whose names start with prefix, except the finished ones that keep wants.
func (d Dir) Sweep(ctx context.Context, prefix string, keep func(name string) bool) error {
	files, err := blob.List(ctx, string(d))
	if err != nil {
		return err
	}
	for _, file := range files {
		match := ours.FindStringSubmatch(file)
		if match == nil || !strings.HasPrefix(match[1], prefix) || match[2] == "" && keep != nil && keep(match[1]) {
			continue
		}
		if err := blob.Remove(ctx, blob.Join(string(d), file)); err != nil {
			return err
		}
	}
	return nil
}
