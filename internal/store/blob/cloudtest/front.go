package cloudtest

import (
	"io"
	"net/http"
	"sync"
	"testing"
)

// Services starts each service with its bucket b, by the URL of that.
var Services = map[string]func(t *testing.T, objects map[string]string) *Front{
	"gs://b": func(t *testing.T, objects map[string]string) *Front { return &Start(t, objects).Front },
	"s3://b": StartS3,
}

// Cut is a filter's status for a request whose answer breaks off after 1,000 bytes.
const Cut = -1

// Front stands before a server, and can refuse requests.
type Front struct {
	server  http.Handler
	writing sync.Mutex // a fake may not check a precondition and write in one step

	mu     sync.Mutex
	filter func(*http.Request) (status int)
}

// Filter shows every later request to filter, one at a time. A status other than 0 refuses it.
func (f *Front) Filter(filter func(*http.Request) (status int)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.filter = filter
}

func (f *Front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	status := 0
	if f.filter != nil {
		status = f.filter(r)
	}
	f.mu.Unlock()

	if status > 0 {
		_, _ = io.Copy(io.Discard, r.Body)
		http.Error(w, "refused by the test", status)
		return
	}
	if status == Cut {
		w = &cutWriter{w, 1000}
	}
	if r.Method != http.MethodGet {
		f.writing.Lock()
		defer f.writing.Unlock()
	}
	f.server.ServeHTTP(w, r)
}

type cutWriter struct {
	http.ResponseWriter
	left int
}

// Write drops what is too much. The server closes a connection whose answer is short of its length.
func (w *cutWriter) Write(data []byte) (int, error) {
	n, err := w.ResponseWriter.Write(data[:min(len(data), w.left)])
	w.left -= n
	return len(data), err
}
