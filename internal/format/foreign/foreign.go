// Package foreign recognizes the formats that are not read, so that a refusal can name the
// format and a way to convert it.
package foreign

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"strings"
	"sync"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/archive"
)

// containers names the binary files that people try by mistake.
var containers = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook: save it as .xlsx without a password, or as CSV"},
	{"7z\xbc\xaf\x27\x1c", "a 7z archive: extract it"},
	{"Rar!\x1a\x07", "a RAR archive: extract it"},
	{"\x04\x22\x4d\x18", "packed with LZ4: unpack it, or use gzip, zstd, xz or bzip2"},
	{"\xff\xfe\x00\x00", "UTF-32 text: save it as UTF-8"},
	{"ARROW1\x00", "an Arrow or Feather file: save it as Parquet"},
	{"Obj\x01", "an Avro file: export it as Parquet or CSV"},
	{"MATLAB 5.0 MAT-file", "a MATLAB file: convert it with scipy.io.loadmat and scipy.io.mmwrite"},
	{"MATLAB 7.3 MAT-file", "a MATLAB file: save the matrix with writematrix"},
	{"\x89HDF\r\n", "an HDF5 file: save the matrix with numpy.save"},
	{"X\n\x00\x00\x00", "an R data file: save the table with write.csv"},
	{"RDX3\n", "an R data file: save the table with write.csv"},
	{"\x80\x04\x95", "a Python pickle: save the table as CSV or Parquet"},
	{"\x80\x05\x95", "a Python pickle: save the table as CSV or Parquet"},
}

// document is a kind of text that would otherwise pass for a table.
type document struct {
	start  *regexp.Regexp
	advice string
}

// documents is compiled on first use, since a first line of numbers rules them all out.
var documents = sync.OnceValue(func() []document {
	kind := func(start, advice string) document { return document{regexp.MustCompile(`\A\s*` + start), advice} }
	convert := func(name, reader string) string {
		return name + " is not read; convert it in Python with networkx.write_graphml(" + reader + ", OUT)"
	}
	return []document{
		kind(`((#|Creator\s|Version\s|comment\s).*\s+)*graph\s*\[`, convert("GML", "networkx.read_gml(IN)")),
		kind(`(%.*\s+)*(?i:\*(vertices\s+\d|network\b))`, convert("Pajek", "networkx.read_pajek(IN)")),
		kind(`(<[?!][^>]*>\s*)*<gexf\b`, convert("GEXF", "networkx.read_gexf(IN)")),
		kind(`(((#|//).*|/\*(?s:.*?)\*/)\s*)*(?i:(strict\s+)?(di)?graph)\s*("[^"]*"|[^\s{]+)?\s*\{`,
			convert("Graphviz DOT", "networkx.nx_pydot.read_dot(IN)")),
		kind(`(#.*\s+)*@(nodes|red_nodes|arcs|edges|attributes)[ \t]*[\r\n]`,
			"LEMON's LGF is not read; keep the rows of its @edges or @arcs section, under a header that starts with source and target"),
		kind(`(NAME|TYPE|COMMENT|DIMENSION)\s*:(?s:.*)(EDGE_WEIGHT_TYPE|_SECTION)`,
			convert("TSPLIB", "tsplib95.load(IN).get_graph()")),
		kind(`.*\n[ \d]+\r?\n(?i:[rcpiq][suhzr][ae]) +\d+ +\d+ +\d+.*\n *\(`,
			"Rutherford-Boeing and Harwell-Boeing files are not read; take the Matrix Market version, or convert it with scipy.io.hb_read and scipy.io.mmwrite"),
		kind(`\{\s*"(directed|multigraph|graph|nodes|links|edges)"(?s:.*)\[\s*\{`, convert("Node-link JSON", "networkx.node_link_graph(json.load(IN))")),
		kind(`(<\?xml|[\[{][ \t]*[\r\n]|\[\{")`, "XML and JSON documents are not read, apart from GraphML and an array of objects; write one edge a line, as CSV or JSON Lines"),
	}
})

// RefuseBytes returns an error if a file's first bytes are those of a format that is not read.
func RefuseBytes(head []byte) error {
	for _, kind := range containers {
		if bytes.HasPrefix(head, []byte(kind.magic)) {
			return errors.New("this is " + kind.advice)
		}
	}
	return nil
}

// RefuseZip returns an error if a zip archive is a document that is not read.
func RefuseZip(z *archive.Zip) error {
	if z.Has("xl/workbook.bin") || z.Has("mimetype") && z.Has("content.xml") {
		return errors.New("this is an OpenDocument or binary Excel workbook: save it as .xlsx or CSV")
	}
	return nil
}

// startSize is how much of a text is searched.
const startSize = 4096

// RefuseText returns an error if a file starts as a format does that is not read.
func RefuseText(h *format.Head) error {
	first, ok := h.Sample.First()
	if !ok || strings.Trim(string(first.Text[:min(len(first.Text), startSize)]), "0123456789.,; \t") == "" {
		return nil
	}

	start := h.Sample.Data[first.Offset:min(len(h.Sample.Data), first.Offset+startSize)]
	for _, kind := range documents() {
		if kind.start.Match(start) {
			return format.At(h.Name, first.Number, errors.New(kind.advice))
		}
	}
	return RefuseBrackets(h)
}

// RefuseBrackets returns an error for a matrix as Python prints it.
func RefuseBrackets(h *format.Head) error {
	first, _ := h.Sample.First()
	isOneLine := len(bytes.TrimSpace(h.Sample.Data[first.End:])) == 0
	if (bytes.HasPrefix(first.Text, []byte("[[")) || bytes.HasPrefix(first.Text, []byte("array([["))) && (isOneLine || !json.Valid(first.Text)) {
		return format.At(h.Name, first.Number, errors.New("nested lists are not read; take the brackets out, or save the matrix with numpy.savetxt or numpy.save"))
	}
	return nil
}
