package archive_test

import (
	"archive/tar"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/blob/cloudtest"
	"example.com/augmatch/internal/store/names"
)

const (
	rows   = "a b 5\n"
	market = "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n2 2 1\n2 1 5\n"
)

// members pairs names with contents.
func members(texts ...string) (all []formattest.Member) {
	for i := 0; i < len(texts); i += 2 {
		all = append(all, formattest.Member{Name: texts[i], Content: texts[i+1]})
	}
	return all
}

func tarOf(members ...formattest.Member) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	_ = w.WriteHeader(&tar.Header{Name: "link", Typeflag: tar.TypeSymlink, Linkname: "elsewhere"})
	for _, m := range members {
		_ = w.WriteHeader(&tar.Header{Name: m.Name, Size: int64(len(m.Content))})
		_, _ = io.WriteString(w, m.Content)
	}
	_ = w.Close()
	return out.String()
}

func xzOf(content string) string {
	var out strings.Builder
	w, _ := xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&out)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return out.String()
}

var packers = []func(...formattest.Member) string{
	formattest.Zip,
	tarOf,
	func(members ...formattest.Member) string { return xzOf(tarOf(members...)) },
}

func TestTheOneGraphIsRead(t *testing.T) {
	for _, pack := range packers {
		two := pack(members("d/nodes.csv", "x y 1\n", "d/edges.csv", rows)...)
		formattest.Readable(t, []formattest.Case{
			{Name: "SuiteSparse", Content: pack(members("p/p_b.mtx", "x", "p/p.mtx", market, "p/p_nodename.txt", "x")...), Want: "2-1=5"},
			{Name: "KONECT", Content: pack(members("k/README.k", "x", "k/meta.k", "x", "k/out.k", rows, "k/ent.k.name", "x")...), Want: "a-b=5"},
			{Name: "macOS", Content: pack(members("./g.txt", rows, "__MACOSX/._g.txt", "x", ".DS_Store", "x")...), Want: "a-b=5"},
			{Name: "a path outside", Content: pack(members("../../g.txt", rows)...), Want: "a-b=5"},
			{Name: "packed twice", Content: pack(members("g.xz", xzOf(rows))...), Want: "a-b=5"},
			{Name: "chosen", Content: two, Want: "a-b=5", Options: formattest.With(input.Reading{Member: "edges.csv"})},
		})

		formattest.Refused(t, []formattest.Refusal{
			{Content: two, Want: `"d/nodes.csv", "d/edges.csv"`},
			{Content: pack(members("g.txt", rows, "g.txt", rows)...), Want: "--member"},
			{Content: pack(members("g.txt", rows+"b c x\n")...), Want: "g/g.txt:2:"},
			{Content: pack(members("inner.zip", two)...), Want: "not inside an archive"},
		})
	}
}

func TestACutOrDamagedArchiveIsNeverMisread(t *testing.T) {
	content := strings.Repeat(rows, 40)
	want := strings.TrimSpace(strings.Repeat("a-b=5 ", 40))
	for _, whole := range []string{formattest.Zip(members("g", content)...), xzOf(tarOf(members("g", content)...)), xzOf(content)} {
		for at := 8; at < len(whole); at++ {
			for _, damaged := range []string{whole[:at], whole[:at] + string([]byte{whole[at] ^ 0x10}) + whole[at+1:]} {
				if got, _, err := formattest.Read(t, "g", damaged, input.Options{}); err == nil {
					require.Equal(t, want, got, "at %d of %d", at, len(whole))
				}
			}
		}
	}
}

func TestAWorkerFindsTheMemberFromTheLayout(t *testing.T) {
	for _, pack := range packers {
		cloudtest.Start(t, map[string]string{"g": pack(members("readme", "x", "g.txt", "1 2 5\n")...)})
		l, err := input.Inspect(t.Context(), input.File{Path: "gs://b/g", Name: "g"}, input.Options{})
		require.NoError(t, err)

		var got []graph.Edge
		r := input.Reader{Table: new(names.Table), Emit: func(rows []graph.Edge) error {
			got = append(got, rows...)
			return nil
		}}
		_, err = r.ReadPart(t.Context(), l, input.Whole)
		require.NoError(t, err)
		require.Equal(t, []graph.Edge{{U: 1, V: 2, W: 5}}, got)
	}
}

func TestALargeZstdWindow(t *testing.T) {
	var out strings.Builder
	w, err := zstd.NewWriter(&out, zstd.WithEncoderCRC(false))
	require.NoError(t, err)
	_, err = io.WriteString(w, rows)
	require.NoError(t, err)
	require.NoError(t, w.Flush())
	require.NoError(t, w.Close())

	const windowAt, gibibyte = 5, (30 - 10) << 3
	frame := []byte(out.String())
	frame[windowAt] = gibibyte
	formattest.Readable(t, []formattest.Case{{Name: "g", Content: string(frame), Want: "a-b=5"}})
}
