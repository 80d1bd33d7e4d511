package blob

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"os"
	"strconv"

	"cloud.google.com/go/storage"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"
)

// gcs is Google's Cloud Storage.
type gcs struct{}

var gcsClient sharedClient[storage.Client]

func gcsBucket(ctx context.Context, url string) (bucket *storage.BucketHandle, key string, err error) {
	client, err := gcsClient.get(os.Getenv("STORAGE_EMULATOR_HOST"), func() (*storage.Client, error) {
		return storage.NewClient(context.WithoutCancel(ctx))
	})
	if err != nil {
		return nil, "", err
	}

	var failures outage
	_, name, key := splitURL(url)
	return client.Bucket(name).Retryer(
		storage.WithPolicy(storage.RetryAlways),
		storage.WithBackoff(backoff),
		storage.WithErrorFunc(func(err error) bool {
			return storage.ShouldRetry(err) && failures.endure(ctx, "Cloud Storage", url, err)
		}),
	), key, nil
}

func gcsObject(ctx context.Context, url string) (*storage.ObjectHandle, error) {
	bucket, key, err := gcsBucket(ctx, url)
	if err != nil {
		return nil, err
	}
	// Offsets and sizes refer to the stored bytes, so the service must not unzip them.
	return bucket.Object(key).ReadCompressed(true), nil
}

func gcsError(err error) error {
	switch refusal, refused := errors.AsType[*googleapi.Error](err); {
	case errors.Is(err, storage.ErrObjectNotExist):
		return fs.ErrNotExist
	case refused && refusal.Code == http.StatusPreconditionFailed:
		return ErrChanged
	}
	return err
}

func gcsReader(ctx context.Context, url string, offset, length int64) (*storage.Reader, error) {
	object, err := gcsObject(ctx, url)
	if err != nil {
		return nil, err
	}
	r, err := object.NewRangeReader(ctx, offset, length)
	return r, gcsError(err)
}

func (gcs) open(ctx context.Context, url string, offset, length int64) (File, error) {
	r, err := gcsReader(ctx, url, offset, length)
	if err != nil {
		return File{}, err
	}
	return File{r, r.Remain()}, nil
}

func gcsAttributes(ctx context.Context, url string) (*storage.ObjectAttrs, error) {
	object, err := gcsObject(ctx, url)
	if err != nil {
		return nil, err
	}
	attrs, err := object.Attrs(ctx)
	return attrs, gcsError(err)
}

func (gcs) stat(ctx context.Context, url string) (Info, error) {
	attrs, err := gcsAttributes(ctx, url)
	if err != nil {
		return Info{}, err
	}
	return Info{attrs.Size, true}, nil
}

func (gcs) checksum(ctx context.Context, url string) (uint32, error) {
	attrs, err := gcsAttributes(ctx, url)
	if err != nil {
		return 0, err
	}
	return attrs.CRC32C, nil
}

func (gcs) withPrefix(ctx context.Context, url, delimiter string) ([]string, error) {
	bucket, prefix, err := gcsBucket(ctx, url)
	if err != nil {
		return nil, err
	}
	var keys []string
	for objects := bucket.Objects(ctx, &storage.Query{Prefix: prefix, Delimiter: delimiter}); ; {
		attrs, err := objects.Next()
		if errors.Is(err, iterator.Done) {
			return keys, nil
		}
		if err != nil {
			return nil, err
		}
		keys = append(keys, attrs.Name)
	}
}

func (gcs) remove(ctx context.Context, url string) error {
	object, err := gcsObject(ctx, url)
	if err != nil {
		return err
	}
	return gcsError(object.Delete(ctx))
}

func gcsWriter(ctx context.Context, object *storage.ObjectHandle, chunkSize int) *storage.Writer {
	w := object.NewWriter(ctx)
	w.ChunkRetryDeadline = retryDeadline
	w.ChunkSize = chunkSize
	return w
}

type gcsSink struct {
	*storage.Writer
	cancel context.CancelFunc
}

func (gcs) create(ctx context.Context, url string) (sink, error) {
	object, err := gcsObject(ctx, url)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	return gcsSink{gcsWriter(ctx, object, uploadPart), cancel}, nil
}

func (s gcsSink) commit(bool) error {
	defer s.cancel()
	return s.Close()
}

func (s gcsSink) abort() { s.cancel() }

// A version in Cloud Storage is the object's generation.
func gcsVersion(generation int64) Version { return Version(strconv.FormatInt(generation, 10)) }

func gcsObjectAt(ctx context.Context, url string, expected Version) (*storage.ObjectHandle, error) {
	object, err := gcsObject(ctx, url)
	if err != nil {
		return nil, err
	}
	if expected == Absent {
		return object.If(storage.Conditions{DoesNotExist: true}), nil
	}
	generation, err := strconv.ParseInt(string(expected), 10, 64)
	return object.If(storage.Conditions{GenerationMatch: generation}), err
}

func (gcs) readVersion(ctx context.Context, url string) ([]byte, Version, error) {
	r, err := gcsReader(ctx, url, 0, -1)
	if err != nil {
		return nil, Absent, err
	}
	data, err := io.ReadAll(r)
	return data, gcsVersion(r.Attrs.Generation), errors.Join(err, r.Close())
}

func (gcs) writeIf(ctx context.Context, url string, expected Version, data []byte) (Version, error) {
	object, err := gcsObjectAt(ctx, url, expected)
	if err != nil {
		return Absent, err
	}
	w := gcsWriter(ctx, object, googleapi.MinUploadChunkSize)
	w.CacheControl = "no-store"
	_, err = w.Write(data)
	if err := errors.Join(err, w.Close()); err != nil {
		return Absent, gcsError(err)
	}
	return gcsVersion(w.Attrs().Generation), nil
}

func (gcs) removeIf(ctx context.Context, url string, expected Version) error {
	object, err := gcsObjectAt(ctx, url, expected)
	if err != nil {
		return err
	}
	return gcsError(object.Delete(ctx))
}
