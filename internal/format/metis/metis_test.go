package metis_test

import (
	"testing"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/metis"
)

var readable = []formattest.Case{
	{Name: "METIS", Content: "% c\n4 2\n3\n\n1 4\n3\n", Want: "1 1-3=1 2 3 3-4=1 4"},
	{Name: "METIS 001", Content: "3 2 1\n2 5\n1 5 3 6\n2 6\n", Want: "1 1-2=5 2 2-3=6 3"},
	{Name: "METIS 010", Content: "3 2 10\n9 2\n9 1 3\n9 2\n", Want: "1 1-2=1 2 2-3=1 3"},
	{Name: "METIS 111", Content: "3 1 111 2\n7 8 9 2 5\n7 8 9 1 5\n7 8 9\n", Want: "1 1-2=5 2 3"},
	{Name: "triangle.graph", Content: "3 3\n2 3\n1 3\n1 2\n", Want: "1 1-2=1 1-3=1 2 2-3=1 3"},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "5 4\n2\n1 3\n2 4\n", Want: "cut short"},
	})
}

func FuzzMETIS(f *testing.F) { formattest.Fuzz(f, metis.Name, readable) }

func TestFewerLinesThanVertices(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "5 1\n2\n1\n", Want: "1 1-2=1 2", Flag: "declares 5 vertices but 2 lines", Options: formattest.With(input.Reading{Format: metis.Name})},
	})
}
