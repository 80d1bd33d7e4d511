package blob

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/googleapis/gax-go/v2"
)

// A bucket may refuse requests for minutes while it scales. Tests shorten these.
var (
	retryDeadline = 10 * time.Minute
	backoff       = gax.Backoff{Initial: 100 * time.Millisecond, Max: 15 * time.Second, Multiplier: 2}

	// A wait is announced once it is this long, and again after each noticeInterval.
	noticeDelay    = time.Second
	noticeInterval = 30 * time.Second
)

type noticesKey struct{}

type notices struct {
	mu     sync.Mutex
	notify func(message string)
	last   time.Time
}

// WithNotices reports to notify when work under the context waits for a service. Calls never overlap.
func WithNotices(ctx context.Context, notify func(message string)) context.Context {
	return context.WithValue(ctx, noticesKey{}, &notices{notify: notify})
}

// Notify says that the work is waiting, unless that was said a moment ago.
func Notify(ctx context.Context, message string) {
	n, ok := ctx.Value(noticesKey{}).(*notices)
	if !ok {
		return
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if time.Since(n.last) >= noticeInterval {
		n.last = time.Now()
		n.notify(message)
	}
}

// outage is a run of failures in one operation.
type outage struct {
	mu          sync.Mutex
	first, last time.Time
}

// length notes a failure and returns how long failures have gone on. A long transfer may meet several outages.
func (o *outage) length(now time.Time) time.Duration {
	o.mu.Lock()
	defer o.mu.Unlock()
	if now.Sub(o.last) > retryDeadline/2 {
		o.first = now
	}
	o.last = now
	return now.Sub(o.first)
}

// endure notes a failure that may pass, and reports whether to try again. Every write either has a
// precondition or replaces a whole object with the same bytes, so repeating it is safe.
func (o *outage) endure(ctx context.Context, service, url string, err error) bool {
	waited := o.length(time.Now())
	if waited >= noticeDelay {
		Notify(ctx, fmt.Sprintf("waiting for %s, for up to %.0f minutes: %s: %.200v", service, retryDeadline.Minutes(), url, err))
	}
	return waited < retryDeadline
}
