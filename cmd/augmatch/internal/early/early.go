// Package early gives the heap headroom while the packages that the command links in set themselves up.
// They make little garbage, and collecting it three times would be a fifth of the start.
//
// It imports nothing, so that it is among the first to be set up.
package early

//nolint:unused // it only has to be live
var headroom = make([]byte, 12<<20) // never touched

// End gives the headroom back.
func End() { headroom = nil }
