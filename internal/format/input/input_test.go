package input_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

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

const plainRows, plainEdges = "a b 1\nb c 2\n", "a-b=1 b-c=2"

var bzipped, _ = base64.StdEncoding.DecodeString("QlpoOTFBWSZTWXbkb0cAAARZAAAQQAAwADgAIAAxDAEPU0epJy40geLuSKcKEg7cjejg")

var readable = []formattest.Case{
	{Name: "empty", Content: ""},
	{Name: "gzip", Content: gzipped(plainRows), Want: plainEdges},
	{Name: "zstd", Content: zstandard(plainRows), Want: plainEdges},
	{Name: "bzip2", Content: string(bzipped), Want: plainEdges},
	{Name: "UTF-16", Content: utf16("é\tb\t1\r\n", unicode.LittleEndian, unicode.UseBOM), Want: "é-b=1"},
	{Name: "UTF-16 unmarked", Content: gzipped(utf16(plainRows, unicode.BigEndian, unicode.IgnoreBOM)), Want: plainEdges},
	{Name: "Windows-1252", Content: "caf\xe9;\x80;1\n", Want: "café-€=1"},
	{Name: "named code page", Content: "\xa3\xf3d\x9f;b;1\n", Want: "Łódź-b=1", Options: formattest.With(input.Reading{Encoding: "windows-1250"})},
	{Name: "abs", Content: "a b -1\n", Want: "a-b=1", Options: input.Options{Abs: true}},
	{Name: "not DIMACS", Content: "a 1 5\nc 2 6\ne 3 7\n", Want: "a-1=5 c-2=6 e-3=7"},
	{Name: "edges.graph", Content: "1 2\n2 3\n3 4\n", Want: "1-2=1 2-3=1 3-4=1"},
	{Name: "the signature beats the extension.mtx", Content: "[1,2,3]\n", Want: "1-2=3"},
	{Name: "an option beats the extension.mtx", Content: "3 3 1\n", Want: "3-3=1", Options: formattest.With(input.Reading{Header: "no"})},
	{Name: "text that starts as Parquet does", Content: "PAR1 PAR2 5\n", Want: "PAR1-PAR2=5"},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "3 3\n2 3\n1 3\n1 2\n", Want: "--format"},
		{Content: "PK\x03\x04rest", Want: "zip"},
		{Content: "\x00\x01\x02\x00\x00\x00\x00\x07", Want: "binary"},
		{Content: gzipped(strings.Repeat(plainRows, 9))[:30], Want: "cut short"},
		{Content: "\n<?xml version=\"1.0\"?>\n", Want: "g:2: XML and JSON documents are not read"},
	})
}

func FuzzDetect(f *testing.F) { formattest.Fuzz(f, "", readable) }

func TestEveryFormatChoiceIsObeyed(t *testing.T) {
	for _, choice := range input.Choices["format"] {
		o := formattest.With(input.Reading{Format: choice})
		require.NoError(t, o.Validate())

		rows, _, err := formattest.Read(t, "g", plainRows, o)
		if slices.Contains([]string{"delimited", "csv", "tsv", "edgelist", "snap", "konect"}, choice) {
			require.Equal(t, plainEdges, rows, choice)
		} else {
			require.Error(t, err, choice)
		}
	}
}

// Work directories hold both, so a change would keep old ones from opening.
func TestStoredJSON(t *testing.T) {
	options, err := json.Marshal(input.Options{})
	require.NoError(t, err)
	require.Equal(t, `{"Format":"","Source":"","Target":"","Weight":"","Delimiter":"","Header":"","Decimal":"",`+
		`"Comments":"","Encoding":"","Bipartite":false,"Abs":false,"AllowInfinity":false}`, string(options))

	report, err := json.Marshal(input.Report{})
	require.NoError(t, err)
	require.Equal(t, `{"Files":0,"Bipartite":false,"Rows":0,"Notes":null,"Warnings":null}`, string(report))
}

func TestAnOverlongLineIsReportedAtItsPlace(t *testing.T) {
	_, _, err := formattest.ReadSource(t, formattest.Pipe("a b 1\nb c 2\n"+strings.Repeat("x", 65<<20)), input.Options{})
	require.ErrorContains(t, err, "g:3: ")
}

func TestAZstdWindowBeyondTheLimit(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{{Content: "\x28\xb5\x2f\xfd\x00\xb0\x31\x00\x00a b 1\n", Want: "asks for a window"}})
}
