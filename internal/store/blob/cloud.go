package blob

import (
	"context"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/bmatcuk/doublestar/v4"
)

// service is a cloud's object storage. Its paths are URLs that name a bucket.
type service interface {
	files
	conditional

	// withPrefix returns the keys that start with that of the URL. It leaves out those that go on
	// past a delimiter, unless that is empty.
	withPrefix(ctx context.Context, url, delimiter string) ([]string, error)
}

// services is the registry of schemes.
var services = map[string]service{
	"gs://": gcs{},
	"s3://": amazonS3{},
}

var schemePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+://`)

// IsCloud reports whether path is a URL. One of an unknown scheme is, and every use of it fails.
func IsCloud(path string) bool {
	return strings.Contains(path, "://") && schemePattern.MatchString(path)
}

// splitURL takes scheme://bucket/key apart. Keys are not escaped.
func splitURL(url string) (scheme, bucket, key string) {
	scheme = schemePattern.FindString(url)
	bucket, key, _ = strings.Cut(url[len(scheme):], "/")
	return scheme, bucket, key
}

func serviceOf(url string) (service, error) {
	scheme, bucket, _ := splitURL(url)
	s, known := services[scheme]
	switch {
	case !known:
		working := strings.Join(slices.Sorted(maps.Keys(services)), ", ")
		return nil, fmt.Errorf("the scheme %s is not supported; use %s or a local path", scheme, working)
	case bucket == "":
		return nil, fmt.Errorf("expected %sBUCKET/PATH", scheme)
	}
	return s, nil
}

// cloud makes folders out of a service's prefixes.
type cloud struct{ service }

// urls returns the objects that start with prefix, without those that only mark a folder.
func (c cloud) urls(ctx context.Context, prefix, delimiter string) ([]string, error) {
	scheme, bucket, _ := splitURL(prefix)
	keys, err := c.withPrefix(ctx, prefix, delimiter)
	var urls []string
	for _, key := range keys {
		if key != "" && !strings.HasSuffix(key, "/") {
			urls = append(urls, scheme+bucket+"/"+key)
		}
	}
	return urls, err
}

func (c cloud) inside(ctx context.Context, dir, delimiter string) ([]string, error) {
	prefix := Join(dir, "")
	urls, err := c.urls(ctx, prefix, delimiter)
	for i, url := range urls {
		urls[i] = strings.TrimPrefix(url, prefix)
	}
	return urls, err
}

func (c cloud) list(ctx context.Context, dir string) ([]string, error) {
	return c.inside(ctx, dir, "/")
}

func (c cloud) below(ctx context.Context, dir string) ([]string, error) {
	return c.inside(ctx, dir, "")
}

func (c cloud) glob(ctx context.Context, pattern string) ([]string, error) {
	if !doublestar.ValidatePattern(pattern) {
		return nil, path.ErrBadPattern
	}
	urls, err := c.urls(ctx, pattern[:strings.IndexAny(pattern, wildcards+`\`)], "")
	return slices.DeleteFunc(urls, func(url string) bool { return !doublestar.MatchUnvalidated(pattern, url) }), err
}

// uploadPart is how much of an object is sent in one request.
const uploadPart = 8 << 20

// sharedClient is a process's one client of a service. It is made again when its settings change,
// which the libraries read only once.
type sharedClient[T any] struct {
	mu       sync.Mutex
	client   *T
	settings string
}

func (s *sharedClient[T]) get(settings string, connect func() (*T, error)) (*T, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.client != nil && s.settings == settings {
		return s.client, nil
	}
	client, err := connect()
	if err != nil {
		return nil, err
	}
	s.client = client
	s.settings = settings
	return client, nil
}
