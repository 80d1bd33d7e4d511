package input

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/graphtest"
	"example.com/augmatch/internal/store/names"
)

// readSource returns the rows as "u-v=w" and lone vertices as "u", joined by spaces.
func readSource(t testing.TB, source Source, o Options) (string, Report, error) {
	t.Helper()
	var rows []string
	r := Reader{Options: o, Table: new(names.Table)}
	r.Emit = func(batch []graph.Edge) error {
		for _, e := range batch {
			if row := string(r.Table.Append(nil, e.U)); math.IsNaN(e.W) {
				rows = append(rows, row)
			} else {
				rows = append(rows, fmt.Sprintf("%s-%s=%g", row, r.Table.Append(nil, e.V), e.W))
			}
		}
		return nil
	}
	report, err := r.ReadAll(t.Context(), source, func(*Layout) error { return nil })
	return strings.Join(rows, " "), report, err
}

func read(t testing.TB, name, content string, o Options) (string, Report, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return readSource(t, Source{Files: []File{{path, name}}, Once: []bool{false}}, o)
}

func with(r Reading) Options { return Options{Reading: r} }

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return out.String()
}

func zstandard(content string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(content), nil))
}

func utf16(content string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(content)
	return encoded
}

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

const plainRows, plainEdges = "a b 1\nb c 2\n", "a-b=1 b-c=2"

var bzipped, _ = base64.StdEncoding.DecodeString("QlpoOTFBWSZTWXbkb0cAAARZAAAQQAAwADgAIAAxDAEPU0epJy40geLuSKcKEg7cjejg")

var readable = []struct {
	name, content, want string
	options             Options
}{
	{name: "spaces", content: "  a   b 1  \n\n\tb\tc  2", want: plainEdges},
	{name: "no weights", content: "a b\nb c\n", want: "a-b=1 b-c=1"},
	{name: "empty", content: ""},
	{name: "only a header", content: "Source,Target,Weight\n"},
	{name: "only comments", content: "# nothing here\n% at all\n"},
	{name: "mark and CRLF", content: "\ufeffa,b,1\r\nb,c,2\r\n", want: plainEdges},
	{name: "joined files", content: "\ufeffa,b,1\n\ufeffb,c,2\n", want: plainEdges},
	{name: "bare CR", content: "from|to|w\ra|b|1\rb|c|2\r", want: plainEdges},
	{name: "gzip", content: gzipped(plainRows), want: plainEdges},
	{name: "zstd", content: zstandard(plainRows), want: plainEdges},
	{name: "bzip2", content: string(bzipped), want: plainEdges},
	{name: "UTF-16", content: utf16("é\tb\t1\r\n", unicode.LittleEndian, unicode.UseBOM), want: "é-b=1"},
	{name: "UTF-16 unmarked", content: gzipped(utf16(plainRows, unicode.BigEndian, unicode.IgnoreBOM)), want: plainEdges},
	{name: "Windows-1252", content: "caf\xe9;\x80;1\n", want: "café-€=1"},
	{name: "named code page", content: "\xa3\xf3d\x9f;b;1\n", want: "Łódź-b=1", options: with(Reading{Encoding: "windows-1250"})},
	{name: "names are text", content: "7 007 1\n7.0 +7 2\n0 00 3\n1000000000000000000 7 4\n", want: "7-007=1 7.0-+7=2 0-00=3 1000000000000000000-7=4"},
	{name: "quotes", content: "\"a, b\",\"c \"\"d\"\"\",1\n\"e\nf\",g,2\n", want: "a, b-c \"d\"=1 e\nf-g=2"},
	{name: "spaces in names", content: "Room 1\tRoom 2\nRoom 2\tRoom 3\n", want: "Room 1-Room 2=1 Room 2-Room 3=1"},
	{name: "hash inside", content: "C# F# 6\nGo no#2 3 # a remark\n", want: "C#-F#=6 Go-no#2=3"},
	{name: "hashtags", content: "#go #zig 6\n#c #go 3\n", want: "#go-#zig=6 #c-#go=3"},
	{name: "hash under a header", content: "source,target,weight\n#1,b,1\n# a remark\n", want: "#1-b=1"},
	{name: "remark with a comma", content: "source,target\na,b\n# checked, twice\n", want: "a-b=1"},
	{name: "edge commented out", content: "1 2 3\n#2 3 4\n", want: "1-2=3"},
	{name: "comments as data", content: "1 2 3\n#2 3 4\n", want: "1-2=3 #2-3=4", options: with(Reading{Comments: "data"})},
	{name: "SNAP", content: "# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", want: "0-1=1 1-2=1"},
	{name: "header in a comment", content: "# weight src dst\n5 1 2\n", want: "1-2=5"},
	{name: "KONECT", content: "% sym positive\n% 2 3 3\n1 2 5 99\n2 3 6\n", want: "1-2=5 2-3=6"},
	{name: "title and empty rows", content: "Routes 2026;;\n;;\nVON;NACH;Gewicht\na;b;1,5\n;;\n b ; c ; 1.234,5 \n", want: "a-b=1.5 b-c=1234.5"},
	{name: "separator hint", content: "sep=;\nsource;target;weight\na;b;1\n", want: "a-b=1"},
	{name: "thousands", content: "a,b,\"1,234.5\"\nb,c,\"2,000\"\nc,d,1'000\n", want: "a-b=1234.5 b-c=2000 c-d=1000"},
	{name: "decimal comma between blanks", content: "a b 1,5\nb c 2,25\n", want: "a-b=1.5 b-c=2.25"},
	{name: "decimal flag", content: "a;b;1,234\n", want: "a-b=1.234", options: with(Reading{Decimal: "comma"})},
	{name: "extremes", content: "1 2 1e-306\n2 3 1E300\n3 4 −2\n4 5 .5\n5 6 1.5D2\n", want: "1-2=1e-306 2-3=1e+300 3-4=-2 4-5=0.5 5-6=150"},
	{name: "abs", content: "a b -1\n", want: "a-b=1", options: Options{Abs: true}},
	{name: "weight fifth", content: "Source,Target,Type,Id,Weight\na,b,Undirected,0,7\n", want: "a-b=7"},
	{name: "id first", content: "id,left hand,other,affinity\n1,a,b,7\n2,c,d,5\n", want: "a-b=7 c-d=5"},
	{name: "index column", content: ",gene1,gene2,r\n0,a,b,7\n1,c,d,5\n", want: "a-b=7 c-d=5"},
	{name: "row names", content: "from,to,weight\n1,a,b,7\n2,c,d,5\n", want: "a-b=7 c-d=5"},
	{name: "remarks", content: "user\tcandidate\trating\tRemarks\nu\tc\t4\tok\n", want: "u-c=4"},
	{name: "only an unusual header", content: "user,item,rating,timestamp\n"},
	{name: "empty column", content: ",source,target,weight\n,a,b,1\n", want: "a-b=1"},
	{name: "empty column between", content: "from,,to,score\na,,b,1\n", want: "a-b=1"},
	{name: "timestamp after", content: "1 2 4 1300000000\n2 3 5 1300000009\n", want: "1-2=4 2-3=5"},
	{name: "timestamp only", content: "src,dst,timestamp\n1,2,1300000000\n", want: "1-2=1"},
	{name: "columns by flag", content: "x,y,z,q\n1,a,2,b\n", want: "b-a=2", options: with(Reading{Source: "Q", Target: "2", Weight: "z"})},
	{name: "weight none", content: "a b red\n", want: "a-b=1", options: with(Reading{Weight: NoWeight})},
	{name: "JSON Lines", content: "{\"w\":2.5,\"to\":\"b\\tc\",\"from\":1}\n\n{\"from\":\"01\",\"to\":2,\"w\":\"3\"}\n", want: "1-b\tc=2.5 01-2=3"},
	{name: "JSON arrays", content: "[1,2,3]\n", want: "1-2=3"},
	{name: "Parquet", content: parquetOf(scored{1, 4e9, "b", []string{"x", "y"}, new(float32(0.5))}), want: "4000000000-b=0.5"},
	{name: "Parquet decimal", content: parquetOf(priced{"x", "y", 1250}), want: "x-y=12.5"},
	{name: "matrix", content: "\n  %MatrixMarket Matrix Coordinate Real Symmetric\n% c\n3 3 2\n2 1 1.5\n3 3 4\n", want: "2-1=1.5 3-3=4"},
	{name: "pattern", content: "%%MatrixMarket matrix coordinate pattern general\n1000000000000000 3 1\n999999999999 3\n", want: "999999999999-3=1"},
	{name: "array", content: "%%MatrixMarket matrix array integer general\n2 2\n1\n2\n3\n4\n", want: "1-1=1 2-1=2 1-2=3 2-2=4"},
	{name: "skew array", content: "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n-2\n3\n", want: "2-1=1 3-1=2 3-2=3"},
	{
		name: "skew, rows against columns", content: "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 -3\n",
		want: "2-1=-3 1-2=3", options: Options{Bipartite: true},
	},
	{name: "DIMACS sp", content: "c roads\np sp 3 2\na 1 2 5\nc more\na 2 3 6\n", want: "1-2=5 2-3=6"},
	{name: "DIMACS edges", content: "p edges 3 2\nn 1 9\ne 1 2\ne 2 3\n", want: "1-2=1 2-3=1"},
	{name: "DIMACS without p", content: "c no problem line\na 1 2 5\n", want: "1-2=5"},
	{name: "not DIMACS", content: "a 1 5\nc 2 6\ne 3 7\n", want: "a-1=5 c-2=6 e-3=7"},
	{name: "METIS", content: "% c\n4 2\n3\n\n1 4\n3\n", want: "1 1-3=1 2 3 3-4=1 4"},
	{name: "METIS 001", content: "3 2 1\n2 5\n1 5 3 6\n2 6\n", want: "1 1-2=5 2 2-3=6 3"},
	{name: "METIS 010", content: "3 2 10\n9 2\n9 1 3\n9 2\n", want: "1 1-2=1 2 2-3=1 3"},
	{name: "METIS 111", content: "3 1 111 2\n7 8 9 2 5\n7 8 9 1 5\n7 8 9\n", want: "1 1-2=5 2 3"},
	{name: "triangle.graph", content: "3 3\n2 3\n1 3\n1 2\n", want: "1 1-2=1 1-3=1 2 2-3=1 3"},
	{name: "edges.graph", content: "1 2\n2 3\n3 4\n", want: "1-2=1 2-3=1 3-4=1"},
}

func TestReadable(t *testing.T) {
	for _, c := range readable {
		t.Run(c.name, func(t *testing.T) {
			rows, _, err := read(t, c.name, c.content, c.options)
			require.NoError(t, err)
			require.Equal(t, c.want, rows)
		})
	}
}

const banner = "%%MatrixMarket matrix coordinate real general\n"

var refused = []struct{ content, want string }{
	{"a b 1\n\nb c NaN\n", "g:3: the weight is NaN"},
	{"a b nan\nc d 2\n", "g:1: the weight is NaN"},
	{"a b 1\nb c -Infinity\n", "g:2: the weight is infinite"},
	{"a b 1\nb c 1e999\n", "g:2: the weight \"1e999\" is too large"},
	{"a b 1\nb c 1e-999\n", "too small"},
	{"a b 1\nb c 0x10\n", "g:2: the weight \"0x10\" is not a number"},
	{"a b N/A\nc d 1\ne f 2\n", "g:1: the weight \"N/A\""},
	{"a b x\nb c 1\nc d 2\n", "g:1: the weight \"x\""},
	{"1 2 3\n2 3\n", "g:2: the row is cut short"},
	{"1 2\n2 3 4\n3 4 5\n", "g:1: the row is cut short"},
	{"source,target,weight\na,b,\n", "g:2: the row is cut short"},
	{"a,b,1\n,c,2\n", "g:2: the source is missing"},
	{"a b\nb c\nc d 3\n", "g:3: the row has 3 fields"},
	{"source,target,weight\na,b,1,5\n", "g:2: the row has 4 fields"},
	{"a,b,1\n\"c,d,2\ne,f,3\n", "g:2: a quote opens"},
	{"a;b;1,234\n", "--decimal"},
	{"a;b;1.234\n", "--decimal"},
	{"a;b;1,5\nb;c;2.5\n", "g:2: the weight \"2.5\" is not written with a decimal comma"},
	{"a b 1 2\nb c 3 4\n", "--weight"},
	{"source,target,distance,count\na,b,1,2\n", "--weight"},
	{"shop,town,supplier,score\na,b,c,1\n", "--source"},
	{"target,weight\na,1\nb,2\nc,3\n", "too few columns"},
	{"0,a,b,7\n1,c,d,5\n", "--source"},
	{"from,to,travel_time\na,b,7\n", "--weight"},
	{"a b red\nb c blue\n", "g:1: the weight \"red\" is not a number; pass --weight none"},
	{"3 3\n2 3\n1 3\n1 2\n", "--format"},
	{"a b 1\nb " + strings.Repeat("x", names.MaxLength+1) + " 2\n", "g:2: the target"},
	{"PK\x03\x04rest", "zip"},
	{"\x00\x01\x02\x00\x00\x00\x00\x07", "binary"},
	{gzipped(strings.Repeat(plainRows, 9))[:30], "cut short"},
	{banner + "3 3 1000000000000\n1 2 1\n", "g:2: the header declares 1000000000000 entries but 1 follow"},
	{banner + "3 3 1\n1 2 1\n2 3 1\n", "but 2 follow"},
	{banner + "3 3 1\n1 4 1\n", "g:3: \"4\" is not a vertex number"},
	{banner + "3 3 1\n1 2\n", "g:3: the entry has 2 fields"},
	{banner, "size line is missing"},
	{"%%MatrixMarket matrix coordinate complex general\n", "g:1: \"complex\""},
	{"p sp 3 2\na 1 2 5\n", "g:1: the header declares 2"},
	{"p sp 3 2\na 1 2 5\na 2 3\n", "g:3: the edge should have"},
	{"p sp 3 2\na 1\n", "g:2: the edge should have"},
	{"5 4\n2\n1 3\n2 4\n", "cut short"},
	{"{\"source\":1,\"target\":2,\"weight\":3}\n{\"source\":2,\"target\":3}\n", "g:2: the weight is missing"},
	{"{\"source\":1,\"target\":2}\n{\"source\":2,\"tar", "g:2: the line is not one whole JSON object"},
	{parquetOf(scored{To: "b", Score: new(float32(1))}, scored{To: "c"}), "g:2: the weight is missing"},
	{parquetOf(priced{"x", "y", 1})[:60], "cut short"},
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		_, _, err := read(t, "g", c.content, Options{})
		require.ErrorContains(t, err, c.want, "%.60q", c.content)
	}
}

func TestNotesAndWarnings(t *testing.T) {
	_, report, err := read(t, "g", "user,item,rating,timestamp\n1,2,5,1300000000\n2,9,3,1300000001\n", Options{})
	require.NoError(t, err)
	require.Equal(t, []string{`g: comma-separated; source "user", target "item", weight "rating"`}, report.Notes)
	require.Contains(t, report.Warnings[0], "--bipartite")

	for content, warning := range map[string]string{"1 2 3\n#2 3 4\n": "--comments data", "\xe9 b 1\n": "Windows-1252", "1 2 1300000000\n": "timestamps"} {
		_, report, err = read(t, "g", content, Options{})
		require.NoError(t, err)
		require.Contains(t, strings.Join(report.Warnings, ""), warning)
	}
	for content, bipartite := range map[string]bool{"% bip unweighted\n1 1\n": true, banner + "2 3 0\n": true, banner + "3 3 0\n": false} {
		_, report, err = read(t, "g", content, Options{})
		require.NoError(t, err)
		require.Equal(t, bipartite, report.Bipartite, content)
	}
}

func TestFastPathAgreesWithStrconv(t *testing.T) {
	r := graphtest.Rand(1)
	number := func() string { return strconv.FormatInt(r.Int64N(1e10), 10)[r.IntN(4):] }
	var content strings.Builder
	var want []string
	for range 40000 {
		u, v, w := number(), number(), number()
		if r.IntN(2) == 0 {
			w = w[:1+r.IntN(len(w))] + "." + number()
		}
		weight, err := strconv.ParseFloat(w, 64)
		require.NoError(t, err)
		fmt.Fprintf(&content, "%s %s %s%s", u, v, w, []string{"\n", "\r\n"}[r.IntN(2)])
		want = append(want, fmt.Sprintf("%s-%s=%g", u, v, weight))
	}
	rows, _, err := read(t, "g", content.String(), Options{})
	require.NoError(t, err)
	require.Equal(t, want, strings.Split(rows, " "))
}

func fuzzFormat(f *testing.F, format string, fits func(name string) bool) {
	for _, c := range readable {
		if fits(c.name) {
			f.Add([]byte(c.content))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		source := Source{Files: []File{{Stdin, "g"}}, Once: []bool{true}, Stdin: bytes.NewReader(data)}
		rows, _, err := readSource(t, source, with(Reading{Format: format}))
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "g:"), "the error names no file: %v", err)
		} else if !bytes.Contains(data, []byte("Inf")) {
			require.NotContains(t, rows, "=+Inf")
		}
	})
}

func about(words ...string) func(string) bool {
	return func(name string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
}

func FuzzDetect(f *testing.F)    { fuzzFormat(f, "", about("")) }
func FuzzDelimited(f *testing.F) { fuzzFormat(f, Delimited, about("")) }
func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, MatrixMarket, about("matrix", "pattern", "array", "skew"))
}
func FuzzDIMACS(f *testing.F)    { fuzzFormat(f, DIMACS, about("DIMACS")) }
func FuzzMETIS(f *testing.F)     { fuzzFormat(f, METIS, about("METIS")) }
func FuzzJSONLines(f *testing.F) { fuzzFormat(f, JSONLines, about("JSON")) }

func FuzzSpool(f *testing.F) {
	f.Add([]byte("\x01a\x01b\x00\x00\x00\x00\x00\x00\xf0\x3f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		source := Source{Files: []File{{Stdin, "g"}}, Once: []bool{true}, Stdin: strings.NewReader(spoolMagic + string(data))}
		if _, report, err := readSource(t, source, Options{}); err == nil {
			require.LessOrEqual(t, report.Rows*12, int64(len(data)), "a row takes 12 bytes or more")
		}
	})
}
