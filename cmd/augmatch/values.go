package main

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
)

// size is a number of bytes with a unit.
type size struct{ bytes *int64 }

func (s size) Type() string { return "size" }

func (s size) String() string {
	if *s.bytes == 0 {
		return ""
	}
	return humanize.Bytes(uint64(*s.bytes))
}

func (s size) Set(value string) error {
	bytes, err := humanize.ParseBytes(value)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 {
		return errors.New("expected a size such as 600MB or 8GB")
	}
	*s.bytes = int64(bytes)
	return nil
}

// seconds is a duration that may also be a bare number of seconds.
type seconds struct{ *time.Duration }

func (s seconds) Type() string { return "duration" }

func (s seconds) String() string {
	if *s.Duration == 0 {
		return ""
	}
	return s.Duration.String()
}

func (s seconds) Set(value string) (err error) {
	if count, err := strconv.ParseFloat(value, 64); err == nil {
		value = strconv.FormatFloat(count, 'f', -1, 64) + "s"
	}
	*s.Duration, err = time.ParseDuration(value)
	return err
}
