package text

import (
	"bytes"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

type record struct {
	line   int64
	fields []string
}

func scanAll(source io.Reader, delimiter byte) (records []record, err error) {
	s := NewScanner(source, 0, math.MaxInt64)
	for fields, ok := s.NextRecord(delimiter); ok; fields, ok = s.NextRecord(delimiter) {
		r := record{line: s.Line}
		for _, field := range fields {
			r.fields = append(r.fields, string(field))
		}
		records = append(records, r)
	}
	return records, s.Err()
}

func TestRecordsAndTheirLines(t *testing.T) {
	content := " a , \"b, \"\"c\"\"\" \r\n\"x\ny\",\r\r\"Big\" Top,5\" nail"
	records, err := scanAll(strings.NewReader(content), ',')
	require.NoError(t, err)
	require.Equal(t, []record{{1, []string{"a", `b, "c"`}}, {2, []string{"x\ny", ""}}, {4, nil}, {5, []string{`"Big" Top`, `5" nail`}}}, records)
}

func TestFaults(t *testing.T) {
	_, err := scanAll(strings.NewReader("a,b\n\"c,d\ne,f\n"), ',')
	require.ErrorIs(t, err, errOpenQuote)
	_, err = scanAll(strings.NewReader("\"a,b\n\"c\",d\n"), ',')
	require.ErrorIs(t, err, errAfterQuote)
	_, err = scanAll(bytes.NewReader(make([]byte, MaxLine+1<<20)), ',')
	require.ErrorIs(t, err, errLongLine)
}

func TestAnyFieldSurvivesQuoting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fields := rapid.SliceOfN(rapid.StringOf(rapid.RuneFrom([]rune("a1 \t\r\n\",;#é\u00a0"))), 1, 4).Draw(t, "fields")
		delimiter := rapid.SampledFrom([]byte(",\t")).Draw(t, "delimiter")
		var line []byte
		for _, field := range fields {
			line = append(AppendField(line, []byte(field), delimiter), delimiter)
		}
		records, err := scanAll(bytes.NewReader(line[:len(line)-1]), delimiter)
		require.NoError(t, err)
		require.Equal(t, []record{{1, fields}}, records)
	})
}

// FuzzScanner requires the same records however the bytes arrive.
func FuzzScanner(f *testing.F) {
	f.Add([]byte("a,\"b\r\nc\"\r\n\rd e\r"), byte(','))
	f.Add([]byte("\"a b\"\tc  3\n"), byte(Blanks))
	f.Fuzz(func(t *testing.T, data []byte, delimiter byte) {
		delimiter = ",\t; "[delimiter%4]
		whole, errWhole := scanAll(bytes.NewReader(data), delimiter)
		dripped, errDripped := scanAll(iotest.OneByteReader(bytes.NewReader(data)), delimiter)
		require.Equal(t, errWhole, errDripped)
		require.Equal(t, whole, dripped)
	})
}
