// Package cloudtest gives tests a Cloud Storage or an S3 on loopback.
package cloudtest

import (
	"net/http/httptest"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/stretchr/testify/require"
)

// Cloud holds the bucket gs://b, behind a filter that can refuse requests.
type Cloud struct {
	*fakestorage.Server
	Front
}

// Start serves the objects until the test ends, and points the environment at them.
func Start(t *testing.T, objects map[string]string) *Cloud {
	t.Helper()
	c := new(Cloud)
	front := httptest.NewServer(&c.Front)
	t.Cleanup(front.Close)

	var err error
	c.Server, err = fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true, Scheme: "http", PublicHost: "127.0.0.1", ExternalURL: front.URL})
	require.NoError(t, err)
	c.server = c.HTTPHandler()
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
