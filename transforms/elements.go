package transforms

import (
	"encoding/json"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
)

// Every element is small, and names its packed blocks in the work directory. One element an
// edge would be some fifty times slower, and a block in an element would outgrow Flink's records.

func init() {
	beam.RegisterFunction(encodeElement)
	beam.RegisterFunction(decodeElement)
}

// registerElement has T travel as JSON, because a schema row with nil fields does not survive Flink.
func registerElement[T any]() {
	beam.RegisterCoder(reflect.TypeFor[T](), encodeElement, decodeElement)
}

func encodeElement(element beam.T) ([]byte, error) { return json.Marshal(element) }

func decodeElement(t reflect.Type, data []byte) (beam.T, error) {
	element := reflect.New(t)
	err := json.Unmarshal(data, element.Interface())
	return element.Elem().Interface(), err
}

func registerDoFn[Fn any]() { beam.RegisterType(reflect.TypeFor[Fn]()) }
