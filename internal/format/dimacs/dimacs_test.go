package dimacs_test

import (
	"testing"

	"example.com/augmatch/internal/format/dimacs"
	"example.com/augmatch/internal/format/formattest"
)

var readable = []formattest.Case{
	{Name: "DIMACS sp", Content: "c roads\np sp 3 2\na 1 2 5\nc more\na 2 3 6\n", Want: "1-2=5 2-3=6"},
	{Name: "DIMACS edges", Content: "p edges 3 2\nn 1 9\ne 1 2\ne 2 3\n", Want: "1-2=1 2-3=1"},
	{Name: "DIMACS without p", Content: "c no problem line\na 1 2 5\n", Want: "1-2=5"},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "p sp 3 2\na 1 2 5\n", Want: "g:1: the header declares 2"},
		{Content: "p sp 3 2\na 1 2 5\na 2 3\n", Want: "g:3: the edge should have"},
		{Content: "p sp 3 2\na 1\n", Want: "g:2: the edge should have"},
	})
}

func FuzzDIMACS(f *testing.F) { formattest.Fuzz(f, dimacs.Name, readable) }
