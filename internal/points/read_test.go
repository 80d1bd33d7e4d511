package points

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/input"
)

// readRows returns the coordinates in the order of the file.
func readRows(t *testing.T, content string, spec Spec) ([][]float64, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	in, err := Read(t.Context(), spec, Side{Files: []input.File{{Path: path, Name: "p"}}})
	if err != nil {
		return nil, err
	}
	rows := make([][]float64, len(in.Row))
	for id, row := range in.Row {
		rows[row] = in.Set.Coords[id*in.Set.Dims:][:in.Set.Dims]
	}
	return rows, nil
}

type embedded struct {
	ID     string    `parquet:"id"`
	Vector []float32 `parquet:"vector,list"`
}

func parquetOf(t *testing.T, rows ...embedded) string {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, parquet.Write(&out, rows, parquet.PageBufferSize(256), parquet.MaxRowsPerRowGroup(70)))
	return out.String()
}

var vectorsInText = []string{
	"id,vector\na,\"[1, 0.5, -3]\"\nb,\"[2,1e-2,4]\"\n",
	"a\t[1,0.5,-3]\nb\t[2,0.01,4]\n",
	"id,vector\na,[ 1.   0.5 -3. ]\nb,\"[2.e+00 1.e-02\n 4.e+00]\"\n",
	"id;vector\na;[1,0.5,-3]\nb;[2,0.01,4]\n",
	`{"id":"a","vector":[1,0.5,-3]}` + "\n" + `{"id":"b","vector":[2,0.01,4]}`,
}

func TestACellMayHoldAVector(t *testing.T) {
	for _, content := range vectorsInText {
		rows, err := readRows(t, content, Spec{Distance: "squared", On: []string{"2"}})
		require.NoError(t, err, content)
		require.Equal(t, [][]float64{{1, 0.5, -3}, {2, 0.01, 4}}, rows, content)
	}
}

func TestAParquetListKeepsEveryBitAcrossPagesAndGroups(t *testing.T) {
	var written []embedded
	var want [][]float64
	for i := range 200 {
		written, want = append(written, embedded{}), append(want, nil)
		for axis := range 7 {
			x := float32(math.Sin(float64(7*i + axis)))
			written[i].Vector, want[i] = append(written[i].Vector, x), append(want[i], float64(x))
		}
	}
	rows, err := readRows(t, parquetOf(t, written...), Spec{Distance: "squared", On: []string{"vector"}})
	require.NoError(t, err)
	require.Equal(t, want, rows)
}

func TestBadVectorsAreNamed(t *testing.T) {
	for cause, content := range map[string]string{
		"p:2: the point has 1 coordinates, and those before it have 2": parquetOf(t, embedded{"a", []float32{1, 2}}, embedded{"b", []float32{3}}),
		"p:2: .vector.: the coordinate is missing":                     parquetOf(t, embedded{"a", []float32{1, 2}}, embedded{"b", nil}),
		"p:1: .vector.: the coordinate is missing":                     `{"vector":[1,null]}`,
		`p:2: .vector.: the coordinate "..." is not`:                   "id,vector\na,[1 2 ... 9]\n",
		`p:2: .vector.: the coordinate "5 0" is not`:                   "id;vector\na;[0,5 0,7]\n",
		`p:1: .vector.: the coordinate ".1" is not`:                    `{"vector":[[1,2],[3,4]]}`,
	} {
		_, err := readRows(t, content, Spec{Distance: "squared", On: []string{"vector"}})
		require.Error(t, err, cause)
		require.Regexp(t, cause, err.Error())
	}
}

func TestVectorsMayNotTradeCoordinates(t *testing.T) {
	_, err := readRows(t, "a,b\n[1 2],[3]\n[1],[2 3]\n", Spec{Distance: "squared", On: []string{"a", "b"}})
	require.ErrorContains(t, err, `p:3: "a" has another number of coordinates`)
}

func FuzzPoints(f *testing.F) {
	for i, content := range vectorsInText {
		f.Add(content, uint8(i))
	}
	f.Add("id,x,y\na,1,2\nb,3,5\nc,4,1\n", uint8(9))
	f.Fuzz(func(t *testing.T, content string, choice uint8) {
		spec := Spec{
			Distance: []string{"squared", "cosine", "mahalanobis", "haversine"}[choice%4],
			On:       []string{[]string{"2", "vector", "2..3"}[choice/4%3]},
			ID:       []string{"", "1"}[choice/12%2],
		}
		rows, err := readRows(t, content, spec)
		if err != nil {
			require.Regexp(t, "^p:", err.Error())
		}
		for _, row := range rows {
			for _, x := range row {
				require.Less(t, math.Abs(x), math.Inf(1))
			}
		}
	})
}
