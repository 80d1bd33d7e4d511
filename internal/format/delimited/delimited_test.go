package delimited_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/delimited"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/names"
)

const plainEdges = "a-b=1 b-c=2"

var readable = []formattest.Case{
	{Name: "spaces", Content: "  a   b 1  \n\n\tb\tc  2", Want: plainEdges},
	{Name: "no weights", Content: "a b\nb c\n", Want: "a-b=1 b-c=1"},
	{Name: "only a header", Content: "Source,Target,Weight\n"},
	{Name: "only comments", Content: "# nothing here\n% at all\n"},
	{Name: "mark and CRLF", Content: "\ufeffa,b,1\r\nb,c,2\r\n", Want: plainEdges},
	{Name: "joined files", Content: "\ufeffa,b,1\n\ufeffb,c,2\n", Want: plainEdges},
	{Name: "bare CR", Content: "from|to|w\ra|b|1\rb|c|2\r", Want: plainEdges},
	{Name: "names are text", Content: "7 007 1\n7.0 +7 2\n0 00 3\n1000000000000000000 7 4\n", Want: "7-007=1 7.0-+7=2 0-00=3 1000000000000000000-7=4"},
	{Name: "quotes", Content: "\"a, b\",\"c \"\"d\"\"\",1\n\"e\nf\",g,2\n", Want: "a, b-c \"d\"=1 e\nf-g=2"},
	{Name: "spaces in names", Content: "Room 1\tRoom 2\nRoom 2\tRoom 3\n", Want: "Room 1-Room 2=1 Room 2-Room 3=1"},
	{Name: "hash inside", Content: "C# F# 6\nGo no#2 3 # a remark\n", Want: "C#-F#=6 Go-no#2=3"},
	{Name: "hashtags", Content: "#go #zig 6\n#c #go 3\n", Want: "#go-#zig=6 #c-#go=3"},
	{Name: "hash under a header", Content: "source,target,weight\n#1,b,1\n# a remark\n", Want: "#1-b=1"},
	{Name: "remark with a comma", Content: "source,target\na,b\n# checked, twice\n", Want: "a-b=1"},
	{Name: "edge commented out", Content: "1 2 3\n#2 3 4\n", Want: "1-2=3"},
	{Name: "comments as data", Content: "1 2 3\n#2 3 4\n", Want: "1-2=3 #2-3=4", Options: formattest.With(input.Reading{Comments: "data"})},
	{Name: "SNAP", Content: "# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", Want: "0-1=1 1-2=1"},
	{Name: "header in a comment", Content: "# weight src dst\n5 1 2\n", Want: "1-2=5"},
	{Name: "KONECT", Content: "% sym positive\n% 2 3 3\n1 2 5 99\n2 3 6\n", Want: "1-2=5 2-3=6"},
	{Name: "title and empty rows", Content: "Routes 2026;;\n;;\nVON;NACH;Gewicht\na;b;1,5\n;;\n b ; c ; 1.234,5 \n", Want: "a-b=1.5 b-c=1234.5"},
	{Name: "separator hint", Content: "sep=;\nsource;target;weight\na;b;1\n", Want: "a-b=1"},
	{Name: "thousands", Content: "a,b,\"1,234.5\"\nb,c,\"2,000\"\nc,d,1'000\n", Want: "a-b=1234.5 b-c=2000 c-d=1000"},
	{Name: "decimal comma between blanks", Content: "a b 1,5\nb c 2,25\n", Want: "a-b=1.5 b-c=2.25"},
	{Name: "decimal flag", Content: "a;b;1,234\n", Want: "a-b=1.234", Options: formattest.With(input.Reading{Decimal: "comma"})},
	{Name: "extremes", Content: "1 2 1e-306\n2 3 1E300\n3 4 −2\n4 5 .5\n5 6 1.5D2\n", Want: "1-2=1e-306 2-3=1e+300 3-4=-2 4-5=0.5 5-6=150"},
	{Name: "weight fifth", Content: "Source,Target,Type,Id,Weight\na,b,Undirected,0,7\n", Want: "a-b=7"},
	{Name: "id first", Content: "id,left hand,other,affinity\n1,a,b,7\n2,c,d,5\n", Want: "a-b=7 c-d=5"},
	{Name: "index column", Content: ",gene1,gene2,r\n0,a,b,7\n1,c,d,5\n", Want: "a-b=7 c-d=5"},
	{Name: "row names", Content: "from,to,weight\n1,a,b,7\n2,c,d,5\n", Want: "a-b=7 c-d=5"},
	{Name: "remarks", Content: "user\tcandidate\trating\tRemarks\nu\tc\t4\tok\n", Want: "u-c=4"},
	{Name: "only an unusual header", Content: "user,item,rating,timestamp\n"},
	{Name: "empty column", Content: ",source,target,weight\n,a,b,1\n", Want: "a-b=1"},
	{Name: "empty column between", Content: "from,,to,score\na,,b,1\n", Want: "a-b=1"},
	{Name: "timestamp after", Content: "1 2 4 1300000000\n2 3 5 1300000009\n", Want: "1-2=4 2-3=5"},
	{Name: "timestamp only", Content: "src,dst,timestamp\n1,2,1300000000\n", Want: "1-2=1"},
	{Name: "columns by flag", Content: "x,y,z,q\n1,a,2,b\n", Want: "b-a=2", Options: formattest.With(input.Reading{Source: "Q", Target: "2", Weight: "z"})},
	{Name: "weight none", Content: "a b red\n", Want: "a-b=1", Options: formattest.With(input.Reading{Weight: format.NoWeight})},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "a b 1\n\nb c NaN\n", Want: "g:3: the weight is NaN"},
		{Content: "a b nan\nc d 2\n", Want: "g:1: the weight is NaN"},
		{Content: "a b 1\nb c Infinity\n", Want: "g:2: the weight is infinite"},
		{Content: "a b 1\nb c 1e999\n", Want: "g:2: the weight \"1e999\" is too large"},
		{Content: "a b 1\nb c 1e-999\n", Want: "too small"},
		{Content: "a b 1\nb c 0x10\n", Want: "g:2: the weight \"0x10\" is not a number"},
		{Content: "a b N/A\nc d 1\ne f 2\n", Want: "g:1: the weight \"N/A\""},
		{Content: "a b x\nb c 1\nc d 2\n", Want: "g:1: the weight \"x\""},
		{Content: "1 2 3\n2 3\n", Want: "g:2: the row is cut short"},
		{Content: "1 2\n2 3 4\n3 4 5\n", Want: "g:1: the row is cut short"},
		{Content: "source,target,weight\na,b,\n", Want: "g:2: the weight is missing"},
		{Content: "a,b,1\n,c,2\n", Want: "g:2: the source is missing"},
		{Content: "a b\nb c\nc d 3\n", Want: "g:3: the row has 3 fields"},
		{Content: "source,target,weight\na,b,1,5\n", Want: "g:2: the row has 4 fields"},
		{Content: "a,b,1\n\"c,d,2\ne,f,3\n", Want: "g:2: a quote opens"},
		{Content: "a;b;1,234\n", Want: "--decimal"},
		{Content: "a;b;1.234\n", Want: "--decimal"},
		{Content: "a;b;1,5\nb;c;2.5\n", Want: "g:2: the weight \"2.5\" is not written with a decimal comma"},
		{Content: "a b 1 2\nb c 3 4\n", Want: "--weight"},
		{Content: "source,target,distance,count\na,b,1,2\n", Want: "--weight"},
		{Content: "shop,town,supplier,score\na,b,c,1\n", Want: "--source"},
		{Content: "target,weight\na,1\nb,2\nc,3\n", Want: "too few columns"},
		{Content: "0,a,b,7\n1,c,d,5\n", Want: "--source"},
		{Content: "from,to,travel_time\na,b,7\n", Want: "--weight"},
		{Content: "a b red\nb c blue\n", Want: "g:1: the weight \"red\" is not a number; pass --weight none"},
		{Content: "a b 1\nb " + strings.Repeat("x", names.MaxLength+1) + " 2\n", Want: "g:2: the target"},
	})
}

func FuzzDelimited(f *testing.F) { formattest.Fuzz(f, delimited.Name, readable) }

func TestNotesAndWarnings(t *testing.T) {
	_, report, err := formattest.Read(t, "g", "user,item,rating,timestamp\n1,2,5,1300000000\n2,9,3,1300000001\n", input.Options{})
	require.NoError(t, err)
	require.Equal(t, []string{`g: comma-separated; source "user", target "item", weight "rating"`}, report.Notes)
	require.Contains(t, report.Warnings[0], "--bipartite")

	for content, warning := range map[string]string{"1 2 3\n#2 3 4\n": "--comments data", "\xe9 b 1\n": "Windows-1252", "1 2 1300000000\n": "timestamps"} {
		_, report, err = formattest.Read(t, "g", content, input.Options{})
		require.NoError(t, err)
		require.Contains(t, strings.Join(report.Warnings, ""), warning)
	}
}

func TestFastPathAgreesWithStrconv(t *testing.T) {
	r := graphtest.Rand(1)
	number := func() string { return strconv.FormatInt(r.Int64N(1e10), 10)[r.IntN(4):] }
	var content strings.Builder
	var want []string
	for range 40000 {
		u := number()
		v := number()
		w := number()
		if r.IntN(2) == 0 {
			w = w[:1+r.IntN(len(w))] + "." + number()
		}
		weight, err := strconv.ParseFloat(w, 64)
		require.NoError(t, err)
		fmt.Fprintf(&content, "%s %s %s%s", u, v, w, []string{"\n", "\r\n"}[r.IntN(2)])
		want = append(want, fmt.Sprintf("%s-%s=%g", u, v, weight))
	}
	rows, _, err := formattest.Read(t, "g", content.String(), input.Options{})
	require.NoError(t, err)
	require.Equal(t, want, strings.Split(rows, " "))
}

func TestBipartite(t *testing.T) {
	for content, bipartite := range map[string]bool{"% bip unweighted\n1 1\n": true, "% sym unweighted\n1 2\n": false} {
		_, report, err := formattest.Read(t, "g", content, input.Options{})
		require.NoError(t, err)
		require.Equal(t, bipartite, report.Bipartite, content)
	}
}
