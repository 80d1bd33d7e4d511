package delimited_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/delimited"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/input"
)

var (
	asMatrix  = formattest.With(input.Reading{Format: grid.Name})
	twoSided  = input.Options{Bipartite: true}
	leastCost = input.Options{AllowInfinity: true}
)

const (
	labelledCells = "a-x=1 a-y=2 b-x=3 b-y=4"
	numberedCells = "1-1=0.5 1-2=0.25 2-1=0.75 2-2=0.125"
)

var matrices = []formattest.Case{
	{Name: "pandas", Content: ",x,y\na,1,2\nb,3,4\n", Want: labelledCells},
	{Name: "write.table", Content: "\"x\" \"y\"\n\"a\" 1 2\n\"b\" 3 4\n", Want: labelledCells},
	{Name: "write.csv", Content: "\"\",\"V1\",\"V2\"\n\"1\",0.5,0.1\n\"2\",0.2,0.3\n", Want: "1-V1=0.5 1-V2=0.1 2-V1=0.2 2-V2=0.3"},
	{Name: "title, semicolons, empty rows", Content: "Costs;;\r\n;;\r\n;x;y\r\na;1,0;2\r\n;;\r\nb;3;4\r\n;;\r\n", Want: labelledCells},
	{Name: "savetxt", Content: "# costs\n5.0e-01 2.5e-01\n7.5e-01 1.25e-01\n", Want: numberedCells},
	{Name: "separator at the end", Content: "0.5,0.25,\n0.75,0.125,\n", Want: numberedCells},
	{Name: "size of two columns", Content: "2 2\n0.5 0.25\n0.75 0.125\n", Want: numberedCells},
	{Name: "size", Content: "2 3\n7 8 9\n4 5 6\n", Want: "1-1=7 1-2=8 1-3=9 2-1=4 2-2=5 2-3=6"},
	{Name: "wrapped", Content: "2\n0.5 0.25 0.75\n0.125\n", Want: numberedCells, Options: asMatrix},
	{Name: "numbered columns", Content: "0,1\n0.5,0.25\n0.75,0.125\n", Want: "1-0=0.5 1-1=0.25 2-0=0.75 2-1=0.125"},
	{Name: "series", Content: "who,t1,t2,t3\na,1,2,3\n", Want: "a-t1=1 a-t2=2 a-t3=3"},
	{Name: "same labels, shuffled", Content: ",a,b,c\nc,2,3,\na,,1,2\nb,1,,3\n", Want: "c-a=2 c-b=3 c a b-a=1"},
	{Name: "labelled on top only", Content: "a,b,c\nInf,1,2\n1,Inf,3\n2,3,Inf\n", Want: "a b-a=1 c-a=2 c-b=3"},
	{Name: "empty diagonal", Content: ",5,3\n5,,2\n3,2,\n", Want: "1 1-2=5 1-3=3 2-3=2", Options: asMatrix},
	{Name: "no edge", Content: ",x,y,z\na,1,2,3\nb,4,NA,-inf\n#c,5,,nan\n", Want: "a-x=1 a-y=2 a-z=3 b-x=4 #c-x=5"},
	{Name: "an empty row keeps its number", Content: "7,8\n,\n5,6\n", Want: "1-1=7 1-2=8 3-1=5 3-2=6", Options: asMatrix},
	{Name: "rising weights", Content: "1,2,3\n4,5,6\n", Want: "1-1=1 1-2=2 1-3=3 2-1=4 2-2=5 2-3=6", Options: asMatrix},
	{Name: "labels by flag", Content: "9,7,8\n5,1,2\n", Want: "5-7=1 5-8=2", Options: formattest.With(input.Reading{Format: grid.Name, Header: "yes", Source: "1"})},
}

func TestMatrices(t *testing.T) { formattest.Readable(t, matrices) }

func FuzzMatrix(f *testing.F) { formattest.Fuzz(f, grid.Name, matrices) }

func TestMatricesRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: ",x,y\na,1,2\nb,3\nc,5,6\nd,7,8\n", Want: "g:3: the row has 2 fields"},
		{Content: ",x,y\na,1,2\nb,3,4\nc,5,six\n", Want: "g:4: in column 2"},
		{Content: "3 4\n1 2 3 4\n5 6 7 8\n", Want: "ends after 2 whole rows"},
		{Content: "94,66,71,89\n61,79,84,30\n", Want: "--format matrix"},
	})

	for _, content := range []string{",x,x\na,1,2\n", ",x,y\na,1,2\na,3,4\n", "1\n5 6\n7 8\n"} {
		_, _, err := formattest.Read(t, "g", content, asMatrix)
		require.Error(t, err, content)
	}
}

func TestDoubtsAboutMatrices(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "82,37,41\n35,74,33\n98,50,53\n", Want: "82-37=41 35-74=33 98-50=53", Flag: "--format matrix"},
		{Content: "82,37,41\n35,74,33\n98,50,53\n", Options: formattest.With(input.Reading{Format: delimited.Name})},
		{Content: "1 2 5\n2 3 7\n3 1 4\n"},
		{Content: "7,3\n2,9\n4,4\n", Flag: "--format matrix", Options: leastCost},
		{Content: ",0,1\n0,1,2\n1,3,4\n", Want: "0-0=1 0-1=2 1-0=3 1-1=4", Flag: "--bipartite"},
		{Content: ",0,1\n0,1,2\n1,3,4\n", Options: twoSided},
		{Content: ",a,b\na,0,2\nb,0,0\n"},
		{Content: ",a,b\na,0,2\nb,0,0\n", Flag: "--bipartite", Options: leastCost},
		{Content: ",V1,V2,V3\n1,0,.5,.2\n2,.5,0,.3\n3,.2,.3,0\n", Flag: "label both alike"},
		{Content: ",x,y,Total\na,1,2,3\nb,3,4,7\n", Flag: "Total"},
	})
}

// The sample holds only a few of these rows, so the sides rest on a reading of the whole file.
func TestOneCellDecidesTheSidesOfALargeMatrix(t *testing.T) {
	const size = 200
	for seed := range 8 {
		r := graphtest.Rand(seed)
		var cells [size][size]string
		for i := range size {
			cells[i][i] = "0"
			for j := range i {
				cells[i][j] = strconv.Itoa(1 + r.IntN(9999))
				cells[j][i] = cells[i][j]
			}
		}

		unsymmetric := seed%2 == 1
		if unsymmetric {
			cells[size-1][size-2-r.IntN(50)] += ".5"
		}
		var content strings.Builder
		var want []string
		for i, row := range cells {
			fmt.Fprintln(&content, strings.Join(row[:], ","))
			for j, cell := range row {
				if unsymmetric || i <= j {
					want = append(want, fmt.Sprintf("%d-%d=%s", i+1, j+1, cell))
				}
			}
		}

		rows, report, err := formattest.Read(t, "g", content.String(), input.Options{})
		require.NoError(t, err)
		require.Equal(t, unsymmetric, report.Bipartite)
		require.Equal(t, strings.Join(want, " "), rows)

		_, _, err = formattest.ReadSource(t, formattest.Pipe(content.String()), input.Options{})
		require.Error(t, err, "a pipe cannot show its sides in time")
	}
}
