package input_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/results/resultstest"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/names"
)

func tableFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func openTable(t *testing.T, content string, reading input.Reading) *input.Table {
	t.Helper()
	opened, err := input.OpenTable(t.Context(), tableFile(t, content), reading, nil)
	require.NoError(t, err)
	t.Cleanup(opened.Close)
	return opened
}

// cellsOf returns the header, and then each row as its line and its cells, each after its kind and width.
func cellsOf(t *testing.T, content string) []string {
	t.Helper()
	opened := openTable(t, content, input.Reading{})
	rows := []string{strings.Join(opened.Header, "|")}
	require.NoError(t, opened.Read(t.Context(), nil, func(row *table.Row) error {
		shown := fmt.Sprint(row.Line)
		for _, cell := range row.Cells {
			kind := [...]string{"blank", "text", "number", "time", "error"}[cell.Kind]
			shown += fmt.Sprintf(" %s%.0d:%s", kind, cell.Bits, cell.String())
		}
		rows = append(rows, shown)
		return nil
	}))
	return rows
}

func parquetTable[T any](t *testing.T, rows ...T) string {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, parquet.Write(&out, rows))
	return out.String()
}

// sheetOf writes rows from the cell B2.
func sheetOf(t *testing.T, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range rows {
		require.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &row))
	}
	out, err := book.WriteToBuffer()
	require.NoError(t, err)
	return out.String()
}

func arrayOf[T float32 | int64](kind, fortran, shape string, values ...T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", kind, fortran, shape)
	data := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	data, _ = binary.Append(append(data, header...), binary.LittleEndian, values)
	return string(data)
}

func TestTablesOfText(t *testing.T) {
	const plain = "id,x\na,1\n\n,\n#b,\n"
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(plain))
	require.NoError(t, errors.Join(err, w.Close()))

	for _, content := range []string{
		plain,
		packed.String(),
		formattest.Zip(formattest.Member{Name: "t.csv", Content: plain}),
		"\ufeffid;x\r\n\"a\"; 1\r\n\r\n;\r\n#b\r\n",
	} {
		require.Equal(t, []string{"id|x", "2 text:a text:1", "5 text:#b blank:"}, cellsOf(t, content))
	}
	require.Equal(t, []string{"", "1 text:a text:1"}, cellsOf(t, "a 1"))
	require.Equal(t, []string{"id|x", "4 text:a text:1", "5 text:b text:2"}, cellsOf(t, "Seats for May\n# by hand\nid,x\na,1\nb,2\n"))
	require.Equal(t, []string{""}, cellsOf(t, ""))
}

func TestALargeArrayByColumnComesRowByRow(t *testing.T) {
	const rows, columns = 2500, 1000 // more than a band
	values := make([]float32, rows*columns)
	for i := range values {
		values[i] = float32(i%rows*columns + i/rows)
	}
	file, err := input.OpenTable(t.Context(), tableFile(t, arrayOf("<f4", "True", "2500, 1000", values...)), input.Reading{}, nil)
	require.NoError(t, err)
	defer file.Close()

	inOrder := 0
	require.NoError(t, file.Read(t.Context(), nil, func(row *table.Row) error {
		for _, cell := range row.Cells {
			if cell.Value == float64(inOrder) {
				inOrder++
			}
		}
		return nil
	}))
	require.Equal(t, rows*columns, inOrder)
}

func TestCellsKeepTheirKinds(t *testing.T) {
	type typed struct {
		ID    uint64   `parquet:"id"`
		Name  string   `parquet:"name"`
		Score *float32 `parquet:"score,optional"`
		Day   int32    `parquet:"day,date"`
	}
	require.Equal(t, []string{
		"id|name|score|day",
		"1 number64:18446744073709551615 text:007 number32:5e-01 time:1970-02-01",
		"2 number64:2 blank: blank: time:1970-01-01",
	}, cellsOf(t, parquetTable(t, typed{1<<64 - 1, "007", new(float32(0.5)), 31}, typed{ID: 2})))

	require.Equal(t, []string{"a|b|c", "1 number:1.50 text:2 blank:", "3 blank: blank: text:true"},
		cellsOf(t, `{"a":1.50,"b":"2","c":null}`+"\n\n"+`{"c":true}`))

	day := time.Date(2024, 5, 6, 0, 0, 0, 0, time.UTC)
	require.Equal(t, []string{"a|b", "3 text:two\nlines number:1.125", "4 text:1.125 time:2024-05-06"},
		cellsOf(t, sheetOf(t, []any{"a", "b"}, []any{"two\nlines", 1.125}, []any{"1.125", day})))

	want := []string{"", "1 number32:1 number32:2 number32:3", "2 number32:4 number32:5 number32:6"}
	require.Equal(t, want, cellsOf(t, arrayOf[float32]("<f4", "False", "2, 3", 1, 2, 3, 4, 5, 6)))
	require.Equal(t, want, cellsOf(t, arrayOf[float32]("<f4", "True", "2, 3", 1, 4, 2, 5, 3, 6)))
	require.Equal(t, []string{"", "1 number64:-9007199254740993"}, cellsOf(t, arrayOf[int64]("<i8", "False", "1, 1", -(1<<53+1))))
}

func TestColumnsAndNotation(t *testing.T) {
	opened := openTable(t, "Post code;x;x\na;1.234;2,5\n", input.Reading{})
	require.Equal(t, number.Undecided, opened.Notation(1))
	require.Equal(t, number.DecimalComma, opened.Notation(1, 2))

	for value, want := range map[string]int{"post_code": 0, "3": 2} {
		column, err := opened.Find("on", value)
		require.NoError(t, err)
		require.Equal(t, want, column)
	}
	_, err := opened.Find("on", "x")
	require.ErrorContains(t, err, "give --on a position")
	_, err = opened.Find("on", "1", 0)
	require.ErrorContains(t, err, `left to choose from: "x", "x"`)
}

func TestFaultsInTablesHavePlaces(t *testing.T) {
	read := func(ctx context.Context, content string) error {
		return openTable(t, content, input.Reading{}).Read(ctx, nil, func(row *table.Row) error {
			if row.Cells[0].String() == "9" {
				return errors.New("nine")
			}
			return nil
		})
	}
	for content, want := range map[string]string{
		"a,b\n1,2\n\n9,1\n":                                     "f:4: nine",
		"a,b\n1,2\n1,2\n1,2,3\n":                                "f:4: the row has 3 fields",
		"[1,2]\n[9,2]\n":                                        "f:2: nine",
		sheetOf(t, []any{"a\nb", "c"}, []any{9, 1}):             "f:3: nine",
		parquetTable(t, struct{ A int }{1}, struct{ A int }{9}): "f:2: nine",
		arrayOf[int64]("<i8", "False", "2, 1", 1, 9):            "f:2: nine",
		arrayOf[int64]("<i8", "True", "2, 2", 1, 2, 3):          "cut short",
	} {
		require.ErrorContains(t, read(t.Context(), content), want)
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	require.ErrorIs(t, read(stopped, strings.Repeat("1,2\n", 5000)), context.Canceled)

	_, err := input.OpenTable(t.Context(), tableFile(t, "augmatch rows 1\x00"), input.Reading{}, nil)
	require.ErrorContains(t, err, "is not a table")
}

func TestGraphsFromEveryTable(t *testing.T) {
	type costs struct {
		X      float64  `parquet:"x"`
		Y      *float64 `parquet:"y,optional"`
		Worker string   `parquet:"worker"`
	}
	matrix := formattest.With(input.Reading{Format: "matrix"})
	frame := parquetTable(t, costs{1, new(2.5), "a"}, costs{3, nil, "b"})
	formattest.Doubted(t, []formattest.Doubt{
		{Content: frame, Options: matrix, Want: "a-x=1 a-y=2.5 b-x=3"},
		{Content: `{"id":7,"x":1,"y":2}`, Options: formattest.With(input.Reading{Format: "matrix", Source: "id"}), Want: "7-x=1 7-y=2"},
		{Content: "[0,4]\n[4,0]\n", Options: matrix, Want: "1-1=0 1-2=4 2-2=0"},
		{Content: arrayOf[float32]("<f4", "True", "2, 3", 1, 2, 2, 3, 0.5, 4), Options: formattest.With(input.Reading{Source: "1", Target: "2"}), Want: "1-2=0.5 2-3=4"},
	})

	_, _, err := formattest.Read(t, "g", `{"id":"a","x":1}`+"\n"+`{"id":"b","x":"?"}`, matrix)
	require.ErrorContains(t, err, "g:2: in column 1 of the matrix")
}

func TestDecimalCommaSparesStoredNumbers(t *testing.T) {
	content := sheetOf(t, []any{"from", "to", "weight"}, []any{"a", "b", 1.125}, []any{"b", "c", "1.125"})
	options := formattest.With(input.Reading{Decimal: "comma"})
	formattest.Doubted(t, []formattest.Doubt{{Content: content, Options: options, Want: "a-b=1.125 b-c=1125"}})

	layout, err := input.Inspect(t.Context(), input.File{Path: tableFile(t, content), Name: "f"}, options)
	require.NoError(t, err)
	var weights []float64
	r := input.Reader{Options: options, Table: new(names.Table), Emit: func(rows []graph.Edge) error {
		for _, row := range rows {
			weights = append(weights, row.W)
		}
		return nil
	}}
	_, err = r.ReadPart(t.Context(), layout, input.Whole)
	require.NoError(t, err)
	require.Equal(t, []float64{1.125, 1125}, weights)
}

func TestCapacitiesAndPairsFromEveryTable(t *testing.T) {
	type seats struct {
		Site     int32   `parquet:"site"`
		Capacity float32 `parquet:"capacity"`
	}
	for _, content := range []string{
		"site;capacity\n7;3\n",
		`{"site":7,"capacity":3}`,
		"[7,3]",
		parquetTable(t, seats{7, 3}),
		sheetOf(t, []any{"Seats"}, []any{"site", "capacity"}, []any{7, 3}),
		arrayOf[int64]("<i8", "False", "1, 2", 7, 3),
	} {
		capacities, err := rules.ReadLimits(t.Context(), tableFile(t, content), &memory.Tally{})
		require.NoError(t, err)
		require.Len(t, capacities.Rows, 1)
		require.Equal(t, []string{"7", "3"}, capacities.Rows[0].Cells)
	}

	for _, content := range []string{
		"[1,2,0.5]",
		sheetOf(t, []any{"source", "target", "weight"}, []any{1, "2", 0.5}),
		arrayOf[float32]("<f4", "False", "1, 3", 1, 2, 0.5),
	} {
		pairs, err := resultstest.ReadPairs(t.Context(), tableFile(t, content))
		require.NoError(t, err)
		require.Len(t, pairs, 1)
		require.Equal(t, graph.NamedEdge{Source: "1", Target: "2", Weight: 0.5}, pairs[0])
	}
}

func FuzzTable(f *testing.F) {
	f.Add("# note\na b 1\nc d 2\n")
	f.Add("[1,2]\n[3,null,\"x\"]\n")
	f.Add(arrayOf[int64]("<i8", "True", "2, 2", 7, 3, 1, 2))
	f.Add("Seats;\r\n;\r\nname;seats\r\n\"a\nb\";2\r\nc\r\n")
	f.Add(`[{"name":"a","seats":2},{"other":[1]}]`)
	f.Fuzz(func(t *testing.T, content string) {
		path := filepath.Join(t.TempDir(), "g")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		opened, err := input.OpenTable(t.Context(), path, input.Reading{}, nil)
		if err == nil {
			defer opened.Close()
			err = opened.Read(t.Context(), nil, func(row *table.Row) error {
				require.Len(t, row.Cells, opened.Width)
				return nil
			})
		}
		if err != nil {
			require.ErrorContains(t, err, path)
		}
	})
}
