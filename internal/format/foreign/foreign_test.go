package foreign_test

import (
	"testing"

	"example.com/augmatch/internal/format/formattest"
)

func TestRefusedByName(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "Creator \"me\"\ngraph\n[\n  node [ id 0 ]\n]\n", Want: "GML"},
		{Content: "% friends\n*Vertices 2\n*Edges\n1 2\n", Want: "Pajek"},
		{Content: "<?xml version=\"1.0\"?>\n<!-- x -->\n<gexf version=\"1.2\">\n", Want: "GEXF"},
		{Content: "/* a\nb */\nstrict digraph \"my graph\" {\na -> b\n}\n", Want: "DOT"},
		{Content: "@nodes\nlabel\n0\n", Want: "LGF"},
		{Content: "NAME: six\nTYPE: TSP\nNODE_COORD_SECTION\n1 10 12\n", Want: "TSPLIB"},
		{Content: "Title    key\n   3   1   1   1\nrsa      3   3   3   0\n(40I2) (40I2) (3E25.16)\n", Want: "Rutherford"},
		{Content: `{"directed": false, "multigraph": false, "nodes": [{"id": 1}], "edges": []}`, Want: "Node-link"},
		{Content: "[[1,2,3],[4,5,6],[7,8,9]]", Want: "nested lists"},
		{Content: "ARROW1\x00\x00", Want: "Feather"},
		{Content: formattest.Zip(formattest.Member{Name: "mimetype"}, formattest.Member{Name: "content.xml"}), Want: "OpenDocument"},
	})
}

func TestTablesThatStartAlikeAreRead(t *testing.T) {
	formattest.Readable(t, []formattest.Case{
		{Name: "handles", Content: "@nodes @x\n@a @b\n", Want: "@nodes-@x=1 @a-@b=1"},
		{Name: "words", Content: "graph tree 2\n", Want: "graph-tree=2"},
		{Name: "JSON Lines", Content: `{"from":1,"to":2,"nodes":[{"id":1}]}` + "\n" + `{"from":2,"to":3}`, Want: "1-2=1 2-3=1"},
	})
}
