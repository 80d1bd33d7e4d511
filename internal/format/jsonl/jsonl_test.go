package jsonl_test

import (
	"testing"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/jsonl"
)

var readable = []formattest.Case{
	{Name: "JSON Lines", Content: "{\"w\":2.5,\"to\":\"b\\tc\",\"from\":1}\n\n{\"from\":\"01\",\"to\":2,\"w\":\"3\"}\n", Want: "1-b\tc=2.5 01-2=3"},
	{Name: "JSON arrays", Content: "[1,2,3]\n", Want: "1-2=3"},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "{\"source\":1,\"target\":2,\"weight\":3}\n{\"source\":2,\"target\":3}\n", Want: "g:2: the weight is missing"},
		{Content: "{\"source\":1,\"target\":2}\n{\"source\":2,\"tar", Want: "g:2: the line is not one whole JSON object"},
	})
}

func FuzzJSONLines(f *testing.F) { formattest.Fuzz(f, jsonl.Name, readable) }

var arrays = []formattest.Case{
	{Name: "one line", Content: `[{"source":"a","target":"b","weight":5},{"source":"b","target":"],","weight":8}]`, Want: "a-b=5 b-],=8"},
	{Name: "indented", Content: "\ufeff[\r\n  {\r\n    \"u\": 1,\r\n    \"v\": 2\r\n  }\r\n]\r\n", Want: "1-2=1"},
}

func TestAnArrayOfObjects(t *testing.T) {
	formattest.Readable(t, arrays)
	formattest.Refused(t, []formattest.Refusal{
		{Content: `[{"u":1,"v":2},{"u":2,"v":3}`, Want: "cut short"},
		{Content: `[{"u":1,"v":2},{"u":2,`, Want: "cut short"},
		{Content: `[{"u":1,"v":2}] [{"u":2,"v":3}]`, Want: "something follows"},
	})
}

func FuzzArray(f *testing.F) { formattest.Fuzz(f, jsonl.Name, arrays) }
