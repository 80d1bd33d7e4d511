// Package cloudtest gives tests a Cloud Storage on loopback.
package cloudtest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/stretchr/testify/require"
)

// Cloud holds the bucket gs://b, behind a filter that can refuse requests.
type Cloud struct {
	*fakestorage.Server

	writing sync.Mutex // the fake does not check a precondition and write in one step

	mu     sync.Mutex
	filter func(*http.Request) (status int)
}

// Start serves the objects until the test ends, and points the environment at them.
func Start(t *testing.T, objects map[string]string) *Cloud {
	t.Helper()
	c := new(Cloud)
	front := httptest.NewServer(c)
	t.Cleanup(front.Close)

	var err error
	c.Server, err = fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true, Scheme: "http", PublicHost: "127.0.0.1", ExternalURL: front.URL})
	require.NoError(t, err)
	c.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: "b"})
	for name, content := range objects {
		c.CreateObject(fakestorage.Object{ObjectAttrs: fakestorage.ObjectAttrs{BucketName: "b", Name: name}, Content: []byte(content)})
	}

	// Without the second, Beam would look for credentials.
	t.Setenv("STORAGE_EMULATOR_HOST", front.URL)
	t.Setenv("GOOGLE_CLOUD_UNIVERSE_DOMAIN", "googleapis.com")
	return c
}

// Objects lists the bucket.
func (c *Cloud) Objects(t *testing.T) []fakestorage.ObjectAttrs {
	t.Helper()
	page, err := c.ListObjectsWithOptionsPaginated("b", fakestorage.ListOptions{})
	require.NoError(t, err)
	return page.Objects
}

// Filter shows every later request to filter, one at a time. A status other than 0 refuses it.
func (c *Cloud) Filter(filter func(*http.Request) (status int)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.filter = filter
}

func (c *Cloud) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.mu.Lock()
	status := 0
	if c.filter != nil {
		status = c.filter(r)
	}
	c.mu.Unlock()

	if status != 0 {
		_, _ = io.Copy(io.Discard, r.Body)
		http.Error(w, "refused by the test", status)
		return
	}
	if r.Method != http.MethodGet {
		c.writing.Lock()
		defer c.writing.Unlock()
	}
	c.HTTPHandler().ServeHTTP(w, r)
}
