package cloudtest

import (
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/stretchr/testify/require"
)

// StartS3 serves the objects in s3://b until the test ends, and points the environment at them.
func StartS3(t *testing.T, objects map[string]string) *Front {
	t.Helper()
	backend := s3mem.New()
	require.NoError(t, backend.CreateBucket("b"))
	for name, content := range objects {
		_, err := backend.PutObject("b", name, map[string]string{}, strings.NewReader(content), int64(len(content)), nil)
		require.NoError(t, err)
	}
	front := &Front{server: gofakes3.New(backend).Server()}
	server := httptest.NewServer(front)
	t.Cleanup(server.Close)

	// Nothing of the user's own may lead the SDK elsewhere.
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL":                    server.URL,
		"AWS_ENDPOINT_URL_S3":                 server.URL,
		"AWS_IGNORE_CONFIGURED_ENDPOINT_URLS": "false",
		"AWS_ACCESS_KEY_ID":                   "test",
		"AWS_SECRET_ACCESS_KEY":               "test",
		"AWS_EC2_METADATA_DISABLED":           "true",
		"AWS_PROFILE":                         "",
		"AWS_CONFIG_FILE":                     os.DevNull,
		"AWS_SHARED_CREDENTIALS_FILE":         os.DevNull,
	} {
		t.Setenv(name, value)
	}
	return front
}
