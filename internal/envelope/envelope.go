// Package envelope carries a job's state, its result and its errors across a Beam runner.
package envelope

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"regexp"

	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// Envelope is the one element that passes from stage to stage.
type Envelope[Job, State any] struct {
	Job   Job
	State State
}

// Open decodes an envelope.
func Open[Job, State any](data []byte) (e Envelope[Job, State], err error) {
	err = json.Unmarshal(data, &e)
	return e, err
}

// Close encodes the envelope.
func (e Envelope[Job, State]) Close() ([]byte, error) { return json.Marshal(e) }

// Results holds the envelopes that jobs hand back to the driver.
var Results = workdir.NewKind("result", packed.Put[byte], func(r *packed.Reader) ([]byte, error) {
	return packed.Get[byte](r), nil
})

// sealed is an error whose text survives any quoting, since runners keep only an error's text.
type sealed struct{ error }

func (s sealed) Error() string {
	return s.error.Error() + " [augmatch:" + hex.EncodeToString([]byte(s.error.Error())) + "]"
}

func (s sealed) Unwrap() error { return s.error }

// Seal marks a stage's error, so that Unseal can find it among a runner's stack traces.
func Seal(err error) error {
	if err == nil {
		return nil
	}
	return sealed{err}
}

var sealedText = regexp.MustCompile(`\[augmatch:([0-9a-f]+)\]`)

// Unseal returns the stage's own error if err holds one, and otherwise err.
func Unseal(err error) error {
	if err == nil {
		return nil
	}
	if s, ok := errors.AsType[sealed](err); ok {
		return s.error
	}
	if match := sealedText.FindStringSubmatch(err.Error()); match != nil {
		if text, decodeErr := hex.DecodeString(match[1]); decodeErr == nil {
			return errors.New(string(text))
		}
	}
	return err
}
