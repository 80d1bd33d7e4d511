package workdir

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/packed"
)

// ErrOtherGraph marks a file that was made from another input than the rest.
var ErrOtherGraph = errors.New("it belongs to another graph; use another --work-dir, or delete its augmatch-* files")

// Frame ties a body to the store's graph, and returns it as pieces to write in order.
func (s Store) Frame(kind string, body *packed.Writer) [][]byte { return body.Frame(kind, s.Graph) }

// Write stores one frame.
func (s Store) Write(ctx context.Context, name, kind string, body *packed.Writer) error {
	return s.write(ctx, name, s.Frame(kind, body))
}

func (s Store) write(ctx context.Context, name string, pieces [][]byte) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return blob.Write(ctx, s.Dir.Path(name), pieces)
}

// Read loads a frame that never changes, and hands its body to unpack. It returns the memory that it used,
// which may be passed as buffer to the next call once the body is done with.
func (s Store) Read(ctx context.Context, name, kind string, buffer []byte, unpack func(*packed.Reader) error) ([]byte, error) {
	data, err := s.readFile(ctx, name, buffer)
	if err != nil {
		return nil, err
	}
	return data, s.unframe(name, kind, data, unpack)
}

// WriteFrames stores a row of frames.
func (s Store) WriteFrames(ctx context.Context, name, kind string, bodies []*packed.Writer) error {
	var pieces [][]byte
	for _, body := range bodies {
		pieces = append(pieces, s.Frame(kind, body)...)
	}
	return s.write(ctx, name, pieces)
}

// ReadFrames is Read for a row of frames, of which it holds one at a time. It reads on for as long
// as unpack says that more follow.
func (s Store) ReadFrames(ctx context.Context, name, kind string, buffer []byte, unpack func(*packed.Reader) (more bool, err error)) (_ []byte, err error) {
	file, err := s.open(ctx, name)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()

	for more := true; more && err == nil; {
		buffer, err = s.NextFrame(file, name, kind, buffer, file.Size, func(body *packed.Reader) (err error) {
			more, err = unpack(body)
			return err
		})
	}
	return buffer, err
}

// NextFrame is Read for the next frame of an open file. It refuses a body above most bytes.
func (s Store) NextFrame(file io.Reader, name, kind string, buffer []byte, most int64, unpack func(*packed.Reader) error) ([]byte, error) {
	buffer, err := packed.ReadFrame(file, buffer, uint64(most))
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("%w: it is cut short", packed.ErrDamaged)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Dir.Path(name), err)
	}
	return buffer, s.unframe(name, kind, buffer, unpack)
}

// NeverLeft reports whether a file has stayed in this process's memory, and so needs no checking.
func (s Store) NeverLeft(name string) bool { return s.Private && blob.IsHeld(s.Dir.Path(name)) }

// unframe checks a frame that was read from the named file, and hands its body to unpack.
func (s Store) unframe(name, kind string, data []byte, unpack func(*packed.Reader) error) error {
	open := packed.Unframe
	if s.NeverLeft(name) {
		open = packed.UnframeOwn
	}
	body, origin, err := open(data, kind)
	if err != nil {
		return fmt.Errorf("%s: %w", s.Dir.Path(name), err)
	}
	if !s.owns(origin) {
		return fmt.Errorf("%s: %w", s.Dir.Path(name), ErrOtherGraph)
	}
	return s.unpack(name, body, unpack)
}

func (s Store) unpack(name string, body *packed.Reader, unpack func(*packed.Reader) error) error {
	if err := errors.Join(unpack(body), body.Err()); err != nil {
		return fmt.Errorf("%s: %w: %w", s.Dir.Path(name), packed.ErrDamaged, err)
	}
	return nil
}

func (s Store) owns(origin packed.Origin) bool {
	if origin.Version == 1 {
		return s.Untied
	}
	return origin.Graph == s.Graph
}

func recordBody[T any](record T) (*packed.Writer, error) {
	text, err := json.Marshal(record)
	var body packed.Writer
	packed.Put(&body, text)
	return &body, err
}

func unpackRecord[T any](record *T) func(*packed.Reader) error {
	return func(body *packed.Reader) error { return json.Unmarshal(packed.Get[byte](body), record) }
}

// WriteRecord stores a record, such as a checkpoint, as JSON that survives a power cut.
func WriteRecord[T any](ctx context.Context, s Store, name, kind string, record T) error {
	body, err := recordBody(record)
	if err != nil {
		return err
	}
	return blob.WriteDurably(ctx, s.Dir.Path(name), s.Frame(kind, body))
}

// ReadRecord loads what WriteRecord stored.
func ReadRecord[T any](ctx context.Context, s Store, name, kind string) (T, error) {
	var record T
	data, err := blob.Read(ctx, s.Dir.Path(name), nil)
	if err == nil {
		err = s.unframe(name, kind, data, unpackRecord(&record))
	}
	return record, err
}
