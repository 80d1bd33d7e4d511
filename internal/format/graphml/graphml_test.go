package graphml_test

import (
	"strings"
	"testing"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/graphml"
	"example.com/augmatch/internal/format/input"
)

func document(keys, graph string) string {
	return "<?xml version='1.0'?>\n<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>" + keys + "\n<graph>" + graph + "</graph></graphml>\n"
}

const (
	weightKey = "<key id='d0' for='edge' attr.name='weight' attr.type='long'/>"
	weighted  = "<edge source='a' target='b'><data key='d0'> 5 </data></edge>"
	bare      = "<edge source='b' target='c&amp;d'/>"
)

var readable = []formattest.Case{
	{Name: "no weights", Content: document("<key id='n' for='node' attr.name='weight' attr.type='int'/>", "<node id='z'><data key='n'>3</data></node>"+bare), Want: "z b-c&d=1"},
	{Name: "a key for each type", Content: document(weightKey+"<key id='d1' for='edge' attr.name='weight' attr.type='double'/>",
		weighted+"<edge source='b' target='c'><data key='d1'>0.5</data></edge>"), Want: "a-b=5 b-c=0.5"},
	{Name: "default", Content: document("<key id='d0' for='edge' attr.name='cost' attr.type='int'><default>2</default></key>", weighted+bare), Want: "a-b=5 b-c&d=2"},
	{Name: "nested", Content: document(weightKey, "<node id='n'><graph>"+weighted+"</graph></node>"), Want: "n a-b=5"},
	{Name: "drawing", Content: document("", "<node id='n'><data key='x'><edge source='p' target='q'/></data></node>"), Want: "n"},
	{Name: "Latin-1", Content: "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='\xe9'/></graph></graphml>", Want: "é"},
	{Name: "two sides", Content: document(weightKey, "<node id='a'/>"+weighted), Want: "a-b=5", Options: input.Options{Bipartite: true}},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	whole := document(weightKey, weighted)
	formattest.Refused(t, []formattest.Refusal{
		{Content: document(weightKey, weighted+bare), Want: "g:3: the weight is missing"},
		{Content: strings.TrimSuffix(whole, "</graph></graphml>\n"), Want: "cut short"},
		{Content: whole + whole, Want: "second document"},
		{Content: document("", bare+"</graph><graph>"), Want: "second graph"},
		{Content: document("", "<hyperedge/>"), Want: "hyperedge"},
		{Content: document("", strings.Repeat("<x>", 200)), Want: "limits"},
		{Content: "<!DOCTYPE g [<!ENTITY e SYSTEM 'other.xml'>]><graphml><graph><node id='&e;'/></graph></graphml>", Want: "damaged"},
	})
}

func FuzzGraphML(f *testing.F) { formattest.Fuzz(f, graphml.Name, readable) }
