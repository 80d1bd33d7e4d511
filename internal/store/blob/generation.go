package blob

import (
	"context"
	"errors"
	"io"
	"net/http"

	"cloud.google.com/go/storage"
	"google.golang.org/api/googleapi"
)

// Generation identifies one version of an object in Cloud Storage.
type Generation int64

// Absent is the generation of an object that does not exist.
const Absent Generation = 0

// ErrChanged reports that an object no longer has the expected generation.
var ErrChanged = errors.New("someone else has changed it")

// ReadGeneration returns a small object and its generation, which is Absent if there is none.
func ReadGeneration(ctx context.Context, url string) ([]byte, Generation, error) {
	object, err := objectOf(ctx, url)
	if err != nil {
		return nil, Absent, named(url, err)
	}
	r, err := object.NewReader(ctx)
	if errors.Is(err, storage.ErrObjectNotExist) {
		return nil, Absent, nil
	}
	if err != nil {
		return nil, Absent, named(url, err)
	}
	data, err := io.ReadAll(r)
	return data, Generation(r.Attrs.Generation), named(url, errors.Join(err, r.Close()))
}

// WriteIf replaces a small object only if it has the expected generation, and returns the new one.
func WriteIf(ctx context.Context, url string, expected Generation, data []byte) (Generation, error) {
	object, err := objectAt(ctx, url, expected)
	if err != nil {
		return Absent, named(url, err)
	}
	w := newWriter(ctx, object)
	w.ChunkSize = googleapi.MinUploadChunkSize
	w.CacheControl = "no-store"
	_, err = w.Write(data)
	if err := errors.Join(err, w.Close()); err != nil {
		return Absent, named(url, changed(err))
	}
	return Generation(w.Attrs().Generation), nil
}

// RemoveIf deletes an object only if it has the expected generation.
func RemoveIf(ctx context.Context, url string, expected Generation) error {
	object, err := objectAt(ctx, url, expected)
	if err != nil {
		return named(url, err)
	}
	return named(url, changed(object.Delete(ctx)))
}

func objectAt(ctx context.Context, url string, expected Generation) (*storage.ObjectHandle, error) {
	object, err := objectOf(ctx, url)
	if err != nil {
		return nil, err
	}
	return object.If(storage.Conditions{GenerationMatch: int64(expected), DoesNotExist: expected == Absent}), nil
}

func changed(err error) error {
	refusal, refused := errors.AsType[*googleapi.Error](err)
	if refused && refusal.Code == http.StatusPreconditionFailed || errors.Is(err, storage.ErrObjectNotExist) {
		return ErrChanged
	}
	return err
}
