package numpy_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/numpy"
)

type value interface {
	uint8 | int16 | uint16 | int32 | int64 | float32 | float64
}

func npy[T value](kind, fortran, shape string, values ...T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", kind, fortran, shape)
	data := binary.LittleEndian.AppendUint16([]byte(numpy.Magic+"\x01\x00"), uint16(len(header)))

	var order binary.ByteOrder = binary.LittleEndian
	if kind[0] == '>' {
		order = binary.BigEndian
	}
	data, _ = binary.Append(append(data, header...), order, values)
	return string(data)
}

func vector(name string, values ...int32) formattest.Member {
	return formattest.Member{Name: name + ".npy", Content: npy("<i4", "False", fmt.Sprint(len(values), ","), values...)}
}

func npz(storage string, members ...formattest.Member) string {
	return formattest.Zip(append(members, formattest.Member{Name: "format.npy", Content: npy("|S3", "False", "", []byte(storage)...)})...)
}

const cells, entries = "0-0=1 0-1=2 1-0=3 1-1=-4", "0-1=7 2-0=8"

var dense = []formattest.Case{
	{Name: "doubles", Content: npy("<f8", "False", "2, 2", 1.0, 2, 3, -4), Want: cells},
	{Name: "big-endian", Content: npy[int16](">i2", "False", "2, 2", 1, 2, 3, -4), Want: cells},
	{Name: "by column", Content: npy[float32]("<f4", "True", "2, 2", 1, 3, 2, -4), Want: "0-0=1 1-0=3 0-1=2 1-1=-4"},
	{Name: "halves", Content: npy[uint16]("<f2", "False", "1, 2", 0x3c00, 0x3800), Want: "0-0=1 0-1=0.5"},
	{Name: "unsigned", Content: npy[uint8]("|u1", "False", "1, 1", 200), Want: "0-0=200"},
	{Name: "symmetric", Content: npy("<f8", "False", "2, 2", math.Inf(1), 0.3, math.Nextafter(0.3, 1), math.NaN()), Want: "0 0-1=0.3"},
	{Name: "empty", Content: npy[float64]("<f8", "False", "2000000000, 0")},
}

var zipped = []formattest.Case{
	{Name: "savez", Content: formattest.Zip(formattest.Member{Name: "arr_0.npy", Content: dense[0].Content}), Want: cells},
	{Name: "csr", Content: npz("csr", vector("shape", 4, 2), vector("indptr", 0, 1, 1, 2, 2), vector("indices", 1, 0), vector("data", 7, 8)), Want: entries},
	{Name: "csc", Content: npz("csc", vector("shape", 4, 2), vector("indptr", 0, 1, 2), vector("indices", 2, 0), vector("data", 8, 7)), Want: "2-0=8 0-1=7"},
	{Name: "coo", Content: npz("coo", vector("shape", 3, 3), vector("row", 0, 2), vector("col", 1, 0), vector("data", 7, 8)), Want: entries},
	{Name: "symmetric", Content: npz("coo", vector("shape", 3, 3), vector("row", 0, 2), vector("col", 2, 0), vector("data", 7, 7)), Want: "0-2=7"},
}

func TestReadable(t *testing.T) { formattest.Readable(t, append(dense, zipped...)) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: npy("<f8", "False", "2, 3", 1.0, 2), Want: "cut short"},
		{Content: npy("<f8", "False", "1999999999, 2000000000", 1.0), Want: "cut short"},
		{Content: npy("<f8", "False", "1, 2", 1.0, 2, 3), Want: "more follows"},
		{Content: npy("<f8", "False", "2,", 1.0, 2), Want: "2 dimensions"},
		{Content: npy("|O", "False", "1, 1", 1.0), Want: "cannot be weights"},
		{Content: npz("dia", vector("shape", 1, 1), vector("data", 7)), Want: "tocsr"},
		{Content: npz("coo", vector("shape", 3, 2), vector("row", 0), vector("col", 2), vector("data", 7)), Want: "damaged"},
		{Content: npz("csr", vector("shape", 1, 2), vector("indptr", 0, 0, 1), vector("indices", 1), vector("data", 7)), Want: "damaged"},
	})
}

func TestDoubts(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{
		{Content: npy[int64]("<i8", "False", "1, 2", 1<<53+1, 1), Flag: "rounded"},
		{Content: npy("<f8", "False", "3, 2", 0.0, 1, 1, 2, 2, 3), Flag: "--format matrix"},
		{Content: npy("<f8", "False", "3, 2", 0.5, 1, 1, 2, 2, 3)},
	})
}

func FuzzDense(f *testing.F) { formattest.Fuzz(f, numpy.DenseName, dense) }

// FuzzSparse changes the arrays and not the archive, whose checksums would refuse any change.
func FuzzSparse(f *testing.F) {
	f.Add("csr", vector("", 4, 2).Content, vector("", 0, 1, 1, 2, 2).Content, vector("", 1, 0).Content, vector("", 7, 8).Content)
	f.Add("coo", vector("", 3, 3).Content, vector("", 0, 2).Content, vector("", 1, 0).Content, vector("", 7, 8).Content)

	f.Fuzz(func(t *testing.T, storage, shape, outer, inner, data string) {
		var members []formattest.Member
		for name, content := range map[string]string{"shape": shape, "indptr": outer, "row": outer, "indices": inner, "col": inner, "data": data} {
			members = append(members, formattest.Member{Name: name + ".npy", Content: content})
		}

		if _, _, err := formattest.Read(t, "g", npz(storage, members...), input.Options{}); err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "g:"), err)
		}
	})
}
