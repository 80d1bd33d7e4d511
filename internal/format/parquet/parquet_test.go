package parquet_test

import (
	"bytes"
	"testing"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format/formattest"
)

func parquetOf[T any](rows ...T) string {
	var out bytes.Buffer
	_ = parquet.Write(&out, rows)
	return out.String()
}

type scored struct {
	ID    int64    `parquet:"id"`
	From  uint32   `parquet:"from"`
	To    string   `parquet:"to"`
	Tags  []string `parquet:"tags,list"`
	Score *float32 `parquet:"score,optional"`
}

type priced struct {
	A     string `parquet:"a"`
	B     string `parquet:"b"`
	Price int64  `parquet:"price,decimal(2:10)"`
}

var readable = []formattest.Case{
	{Name: "Parquet", Content: parquetOf(scored{1, 4e9, "b", []string{"x", "y"}, new(float32(0.5))}), Want: "4000000000-b=0.5"},
	{Name: "Parquet decimal", Content: parquetOf(priced{"x", "y", 1250}), Want: "x-y=12.5"},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: parquetOf(scored{To: "b", Score: new(float32(1))}, scored{To: "c"}), Want: "g:2: the weight is missing"},
		{Content: parquetOf(priced{"x", "y", 1})[:60], Want: "cut short"},
	})
}
