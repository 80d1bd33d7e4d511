package blob

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"

	"cloud.google.com/go/storage"
	"google.golang.org/api/iterator"
)

const scheme = "gs://"

type cloud struct{}

// shared is made again when the emulator setting changes, which the library reads only on creation.
var shared struct {
	sync.Mutex
	client   *storage.Client
	emulator string
}

func client(ctx context.Context) (*storage.Client, error) {
	shared.Lock()
	defer shared.Unlock()
	emulator := os.Getenv("STORAGE_EMULATOR_HOST")
	if shared.client != nil && shared.emulator == emulator {
		return shared.client, nil
	}
	c, err := storage.NewClient(context.WithoutCancel(ctx))
	if err != nil {
		return nil, err
	}
	shared.client = c
	shared.emulator = emulator
	return c, nil
}

func bucketOf(ctx context.Context, url string) (bucket *storage.BucketHandle, name string, err error) {
	bucketName, name, _ := strings.Cut(strings.TrimPrefix(url, scheme), "/")
	if bucketName == "" {
		return nil, "", errors.New("expected gs://BUCKET/PATH")
	}
	c, err := client(ctx)
	if err != nil {
		return nil, "", err
	}
	return c.Bucket(bucketName).Retryer(retryPolicy(ctx, url)...), name, nil
}

func objectOf(ctx context.Context, url string) (*storage.ObjectHandle, error) {
	bucket, name, err := bucketOf(ctx, url)
	if err != nil {
		return nil, err
	}
	// Offsets and sizes refer to the stored bytes, so the service must not unzip them.
	return bucket.Object(name).ReadCompressed(true), nil
}

func missing(err error) error {
	if errors.Is(err, storage.ErrObjectNotExist) {
		return fs.ErrNotExist
	}
	return err
}

func (cloud) open(ctx context.Context, url string, offset, length int64) (io.ReadCloser, error) {
	object, err := objectOf(ctx, url)
	if err != nil {
		return nil, err
	}
	r, err := object.NewRangeReader(ctx, offset, length)
	if err != nil {
		return nil, missing(err)
	}
	return r, nil
}

func attributes(ctx context.Context, url string) (*storage.ObjectAttrs, error) {
	object, err := objectOf(ctx, url)
	if err != nil {
		return nil, err
	}
	attrs, err := object.Attrs(ctx)
	return attrs, missing(err)
}

func (cloud) stat(ctx context.Context, url string) (Info, error) {
	attrs, err := attributes(ctx, url)
	if err != nil {
		return Info{}, err
	}
	return Info{attrs.Size, true}, nil
}

func (cloud) checksum(ctx context.Context, url string) (uint32, error) {
	attrs, err := attributes(ctx, url)
	if err != nil {
		return 0, err
	}
	return attrs.CRC32C, nil
}

// withPrefix returns the URLs of the objects whose URLs start with prefix.
func withPrefix(ctx context.Context, prefix, delimiter string) ([]string, error) {
	bucket, name, err := bucketOf(ctx, prefix)
	if err != nil {
		return nil, err
	}
	var urls []string
	for objects := bucket.Objects(ctx, &storage.Query{Prefix: name, Delimiter: delimiter}); ; {
		attrs, err := objects.Next()
		if errors.Is(err, iterator.Done) {
			return urls, nil
		}
		if err != nil {
			return nil, err
		}
		if attrs.Name != "" && !strings.HasSuffix(attrs.Name, "/") {
			urls = append(urls, scheme+bucket.BucketName()+"/"+attrs.Name)
		}
	}
}

func (cloud) list(ctx context.Context, dir string) ([]string, error) {
	names, err := withPrefix(ctx, Join(dir, ""), "/")
	for i, url := range names {
		names[i] = path.Base(url)
	}
	return names, err
}

func (cloud) remove(ctx context.Context, url string) error {
	object, err := objectOf(ctx, url)
	if err != nil {
		return err
	}
	return missing(object.Delete(ctx))
}

type cloudSink struct {
	*storage.Writer
	cancel context.CancelFunc
}

func (cloud) create(ctx context.Context, url string) (sink, error) {
	object, err := objectOf(ctx, url)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	return cloudSink{newWriter(ctx, object), cancel}, nil
}

func (s cloudSink) commit(bool) error {
	defer s.cancel()
	return s.Close()
}

func (s cloudSink) abort() { s.cancel() }
