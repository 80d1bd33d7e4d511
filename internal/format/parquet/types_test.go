package parquet_test

import (
	"testing"

	"github.com/parquet-go/parquet-go/deprecated"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

type timed struct {
	A     int64            `parquet:"a"`
	B     int64            `parquet:"b"`
	Seen  int64            `parquet:"seen,timestamp(millisecond)"`
	Since int32            `parquet:"since,date"`
	Old   deprecated.Int96 `parquet:"old"`
}

type decimals struct {
	Tags   []string `parquet:"tags,list"`
	Source int64    `parquet:"source,decimal(2:10)"`
	Target int64    `parquet:"target"`
	Weight int64    `parquet:"weight,decimal(4:10)"`
}

func TestLogicalTypes(t *testing.T) {
	times := parquetOf(timed{1, 2, 1500, 31, deprecated.Int96{2e9, 0, 2440589}})
	numbers := parquetOf(decimals{[]string{"x"}, 1000, 10, -120})
	formattest.Readable(t, []formattest.Case{
		{Name: "times are no weights", Content: times, Want: "1-2=1"},
		{Name: "unless asked for", Content: times, Want: "1-2=31", Options: formattest.With(input.Reading{Weight: "since"})},
		{Name: "times as names", Content: times, Want: "1970-02-01-1970-01-02T00:00:02=2", Options: formattest.With(input.Reading{Source: "since", Target: "old", Weight: "b"})},
		{Name: "a timestamp as a name", Content: times, Want: "1-1970-01-01T00:00:01.5Z=2", Options: formattest.With(input.Reading{Source: "a", Target: "seen"})},
		{Name: "decimals", Content: numbers, Want: "10-10=-0.012"},
		{Name: "positions count lists", Content: numbers, Want: "-0.012-10=10", Options: formattest.With(input.Reading{Source: "4", Target: "2", Weight: "3"})},
	})
}
