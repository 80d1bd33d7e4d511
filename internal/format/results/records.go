package results

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"iter"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/graph"
)

// record is a row of JSON Lines or Parquet.
type record interface {
	graph.NamedEdge | unmatched | unfilled
}

// item is what a record is made from.
type item interface{ graph.Edge | int32 }

// writeRecords writes a record for each item, as JSON Lines or Parquet.
func writeRecords[I item, R record](w io.Writer, format string, items iter.Seq[I], recordOf func(I) R) error {
	switch format {
	case Parquet:
		return writeParquet(w, items, recordOf)
	case JSONLines:
		return writeJSONLines(w, items, recordOf)
	}
	return fmt.Errorf("the format %q is not tsv, csv, jsonl or parquet", format)
}

func writeJSONLines[I item, R record](w io.Writer, items iter.Seq[I], recordOf func(I) R) error {
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	encoder.SetEscapeHTML(false)
	for item := range items {
		if err := encoder.Encode(recordOf(item)); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// A row group is held in memory until it is full.
const (
	rowGroupRows = 1 << 19
	batchRows    = 1 << 10
)

// writeParquet keeps to plain values in the first version of pages, which every reader has.
func writeParquet[I item, R record](w io.Writer, items iter.Seq[I], recordOf func(I) R) error {
	file := parquet.NewGenericWriter[R](w,
		parquet.Compression(&parquet.Snappy),
		parquet.DefaultEncoding(&parquet.Plain),
		parquet.DataPageVersion(1),
		parquet.MaxRowsPerRowGroup(rowGroupRows),
	)

	batch := make([]R, 0, batchRows)
	for item := range items {
		batch = append(batch, recordOf(item))
		if len(batch) < batchRows {
			continue
		}
		if _, err := file.Write(batch); err != nil {
			return err
		}
		batch = batch[:0]
	}

	if _, err := file.Write(batch); err != nil {
		return err
	}
	return file.Close()
}
