package driver

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/text"
)

func solveText(t *testing.T, o Options, contents ...string) (Input, *Result) {
	t.Helper()
	var paths []string
	for _, content := range contents {
		paths = append(paths, writeFile(t, "g", []byte(content)))
	}
	r, err := Solve(t.Context(), Files(paths...), o)
	require.NoError(t, err)
	return Files(paths...), r
}

func pairsIn(t *testing.T, r *Result, format string) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, r.WritePairs(&out, format))
	return out.String()
}

func TestDoubtsThatNeedTheOptionsOrTheResult(t *testing.T) {
	two := Options{Bipartite: true}
	const costs, distances = "worker,job,cost\na,x,5\n", ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n"
	for _, c := range []struct {
		o      Options
		inputs []string
		want   string
	}{
		{Options{}, []string{costs}, "--objective min-cost"},
		{Options{Objective: MaxWeight}, []string{costs}, ""},
		{two, []string{"Ann x 1\nann y 2\n"}, `"Ann" and "ann"`},
		{two, []string{"Zo\u00eb x 1\nZoe\u0308 y 2\n"}, "Unicode form"},
		{two, []string{"A B,x,1\nA\u00a0B,y,2\n"}, "spacing"},
		{two, []string{"Ann ann 1\n"}, ""},
		{two, []string{"a x 1\nb y 2\n", "x a -inf\n"}, "on both sides"},
		{two, []string{"a x 1\nb y 2\n", "a x -inf\n"}, ""},
		{Options{Bipartite: true, Objective: MinCost}, []string{distances}, "itself"},
		{Options{Objective: MinCost}, []string{distances}, ""},
	} {
		_, r := solveText(t, c.o, c.inputs...)
		if c.want == "" {
			require.Empty(t, r.Summary.Warnings, c.inputs)
		} else {
			require.Contains(t, strings.Join(r.Summary.Warnings, "\n"), c.want, c.inputs)
		}
	}
}

func TestTheLightestRepeatMayBeNoEdge(t *testing.T) {
	o := Options{Duplicates: "min"}
	in, r := solveText(t, o, "a b 5\na b -1\nb c 2\n")
	require.Equal(t, []Edge{{Source: "b", Target: "c", Weight: 2}}, slices.Collect(r.Pairs()))
	_, err := Verify(t.Context(), in, o, claimOf(t, r))
	require.NoError(t, err)
	_, err = Verify(t.Context(), in, o, Claim{Matching: writeFile(t, "m", []byte("a b 5\n"))})
	require.Error(t, err)
}

func TestLaterOptionsLeaveTheIDOfAGraphAlone(t *testing.T) {
	o := Options{Reading: Reading{Source: "a", Member: "m"}, Abs: true, Cutoff: new(0.5), Carry: []string{"x"}}.WithDefaults()
	require.Equal(t, "{{{ a         m} false true false} max false true 0.5}", fmt.Sprint(storedRulesOf(o.rules())))
}

// narrowMatrix is a .npy file of 32-bit floats, with one value on its diagonal and another elsewhere.
func narrowMatrix(size int, diagonal, other float32) string {
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", size, size))
	data := []byte("\x93NUMPY\x01\x00\x76\x00" + header)
	for cell := range size * size {
		value := other
		if cell%(size+1) == 0 {
			value = diagonal
		}
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(value))
	}
	return string(data)
}

func TestANarrowFloatMeetsTheCutoffThatItStandsFor(t *testing.T) {
	for _, size := range []int{3, 520} { // the larger is read in place
		for _, c := range []struct {
			objective     Objective
			cutoff, other float64
		}{{MaxWeight, 0.9, 0.8999999}, {MinCost, 0.1, 0.1000001}} {
			o := Options{Bipartite: true, Objective: c.objective, Cutoff: &c.cutoff}
			in, r := solveText(t, o, narrowMatrix(size, float32(c.cutoff), float32(c.other)))
			require.EqualValues(t, size, r.Summary.Edges)
			_, err := Verify(t.Context(), in, o, claimOf(t, r))
			require.NoError(t, err)
		}
	}
}

func TestCarriedColumnsComeFromTheRowOfEachPair(t *testing.T) {
	const rows = "note,source,target,weight,when\n=1+1,a,b,2,-1.5\nlight,b,a,1,\n007,c,d,3\n"
	o := Options{Carry: []string{"when", "note,weight"}, Reading: Reading{Weight: "weight"}}
	r, err := Solve(t.Context(), Files("-").WithStdin(strings.NewReader(rows)), o)
	require.NoError(t, err)

	require.Equal(t, "source,target,weight,when,note,input_weight\na,b,2,-1.5,'=1+1,2\nc,d,3,,007,3\n", pairsIn(t, r, "csv"))
	require.Contains(t, pairsIn(t, r, "jsonl"), `{"source":"c","target":"d","weight":3,"when":null,"note":"007","input_weight":"3"}`)
	for pair, cells := range r.Carried() {
		require.Equal(t, fmt.Sprint(pair.Weight), cells[2])
	}

	for content, want := range map[string]string{"source,target,weight\na,b,1\n": `--carry "when"`, "p edge 2 1\ne 1 2\n": "--carry needs a table"} {
		_, err = Solve(t.Context(), Files(writeFile(t, "g", []byte(content))), Options{Carry: o.Carry})
		require.ErrorContains(t, err, want)
	}
}

func TestLongCarriedCellsComeBackWithTheirTypesInSmallRowGroups(t *testing.T) {
	type row struct {
		Source string  `parquet:"source"`
		Target string  `parquet:"target"`
		Weight float64 `parquet:"weight"`
		Note   *string `parquet:"note,optional"`
		Day    *int32  `parquet:"day,optional"`
	}
	var rows []row
	for i := range 600 {
		rows = append(rows, row{Source: fmt.Sprintf("a%03d", i), Target: fmt.Sprint("b", i), Weight: 1})
		if i%7 != 0 {
			rows[i].Note = new(strings.Repeat(fmt.Sprint(i, " "), 10_000))
			rows[i].Day = new(int32(i))
		}
	}
	var in bytes.Buffer
	require.NoError(t, parquet.Write(&in, rows, parquet.PageBufferSize(1<<16)))
	_, r := solveText(t, Options{Bipartite: true, Carry: []string{"note", "day"}}, in.String())

	out := strings.NewReader(pairsIn(t, r, "parquet"))
	got, err := parquet.Read[row](out, out.Size())
	require.NoError(t, err)
	require.True(t, assert.ObjectsAreEqual(rows, slices.SortedFunc(slices.Values(got), func(a, b row) int { return strings.Compare(a.Source, b.Source) })))

	file, err := parquet.OpenFile(out, out.Size())
	require.NoError(t, err)
	require.Len(t, file.RowGroups(), 2)
	require.Equal(t, parquet.Int32, file.Schema().Fields()[4].Type().Kind())
}

func TestEveryResultCanBeVerifiedAndStartedFrom(t *testing.T) {
	awkward := []string{"=1+1", "007", " padded ", "tab\there", "line\r\nbreak", "_x0041_", "bell\a", "#tag", "<b>&", "1e3", "TRUE", "Zoë"}
	rows := []byte("source,target,weight,note\n")
	for i, name := range awkward {
		field := text.AppendField(nil, []byte(name), ',')
		rows = fmt.Appendf(rows, "%s,v%d,%v,%[1]s\n", field, i, 1/float64(3+i))
	}
	o := Options{Carry: []string{"note"}, Reading: Reading{Comments: "data"}}
	in, r := solveText(t, o, string(rows))

	for _, format := range []string{"tsv", "csv", "jsonl", "parquet", "xlsx"} {
		path := writeFile(t, "pairs."+format, []byte(pairsIn(t, r, format)))
		verdict, err := Verify(t.Context(), in, o, Claim{Matching: path})
		require.NoError(t, err, format)
		require.Equal(t, len(awkward), verdict.Pairs)

		again, err := Solve(t.Context(), in, Options{Start: path, MaxRounds: StartOnly, Reading: o.Reading})
		require.NoError(t, err, format)
		require.Zero(t, again.Summary.DroppedPairs, format)
	}

	book, err := excelize.OpenReader(strings.NewReader(pairsIn(t, r, "xlsx")))
	require.NoError(t, err)
	cells, err := book.GetCols("Sheet1")
	require.NoError(t, err)
	require.ElementsMatch(t, awkward, cells[3][1:])
}

func TestParquetCarriesItsOwnTypes(t *testing.T) {
	type extras struct {
		User  int32     `parquet:"user,optional"`
		Big   uint64    `parquet:"big,optional"`
		Share float32   `parquet:"share,optional"`
		Paid  bool      `parquet:"paid,optional"`
		Price int64     `parquet:"price,decimal(2:10),optional"`
		Seen  time.Time `parquet:"seen,timestamp(microsecond),optional"`
	}
	type row struct {
		Source string  `parquet:"source"`
		Target string  `parquet:"target"`
		Weight float64 `parquet:"weight"`
		extras
	}
	rows := []row{{"a", "b", 1, extras{7, math.MaxUint64, 0.1, true, 1999, time.UnixMicro(1e15).UTC()}}, {Source: "c", Target: "d", Weight: 2}}
	path := filepath.Join(t.TempDir(), "g.parquet")
	require.NoError(t, parquet.WriteFile(path, rows))

	r, err := Solve(t.Context(), Files(path), Options{Carry: []string{"user", "big", "share", "paid", "price", "seen"}})
	require.NoError(t, err)
	written := strings.NewReader(pairsIn(t, r, "parquet"))
	file, err := parquet.OpenFile(written, written.Size())
	require.NoError(t, err)
	for i, field := range parquet.SchemaOf(row{}).Fields() {
		require.Equal(t, field.Name(), file.Schema().Fields()[i].Name())
		require.True(t, parquet.EqualTypes(field.Type(), file.Schema().Fields()[i].Type()), field.Name())
	}
	back, err := parquet.Read[row](written, written.Size())
	require.NoError(t, err)
	require.Equal(t, rows, back)
}

func TestAFormIsAllocatedAndReported(t *testing.T) {
	const form = "who,first,second,mail\nana,y,x,old\nben,<b>,x,b@\ncyd,<b>,,c@\ndov,,,d@\neli,<b>,,e@\nana,<b>,x,a@\n"
	o := Options{Reading: Reading{Choices: "first,second"}, Capacity: &Capacity{Left: 1, Right: 2}, Carry: []string{"mail"}}
	in, r := solveText(t, o, form)
	require.Equal(t, "source,target,weight,mail\nana,x,2,a@\nben,x,2,b@\ncyd,<b>,1,c@\neli,<b>,1,e@\n", pairsIn(t, r, "csv"))
	_, err := Verify(t.Context(), in, o, claimOf(t, r))
	require.NoError(t, err)

	var page strings.Builder
	require.NoError(t, r.WriteReport(&page))
	require.NotContains(t, page.String(), "<b>")
	shown := strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page.String(), " ")), " ")
	for _, want := range []string{"choice 1 1 2 50% choice 2 2 2 50%", "Left 0 1 Left 1 4", "On the left: 1 dov", "&lt;b&gt; 2 of 2 cyd choice 1 eli choice 1 x 2 of 2 ana choice 2"} {
		require.Contains(t, shown, want)
	}
}

func TestACapacityWithADecimalComma(t *testing.T) {
	seats := writeFile(t, "seats.csv", []byte("site;capacity\nx;3,0\n"))
	_, r := solveText(t, Options{Bipartite: true, Capacities: seats}, "a x 1\nb x 2\nc x 3\nd x 4\n")
	require.Equal(t, 3, r.Summary.Pairs)
}
