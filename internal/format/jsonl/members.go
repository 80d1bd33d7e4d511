package jsonl

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"example.com/augmatch/internal/format/text"
)

// members calls visit with each member of a line's object, or each element of its array, in
// order. A string comes unquoted, null comes empty, and any other value as it is written.
func members(line []byte, visit func(key string, value []byte)) error {
	if !utf8.Valid(line) {
		return errors.New("the line is not valid UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	open, err := decoder.Token()
	if !json.Valid(line) || err != nil || open != json.Delim('{') && open != json.Delim('[') {
		return errors.New("the line is not one whole JSON object")
	}
	for position := 1; decoder.More(); position++ {
		if position > text.MaxColumns {
			return text.ErrTooWide
		}

		key := strconv.Itoa(position)
		if open == json.Delim('{') {
			token, err := decoder.Token()
			if err != nil {
				return err
			}
			key = fmt.Sprint(token)
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		switch value[0] {
		case 'n':
			value = nil
		case '"':
			var unquoted string
			if err := json.Unmarshal(value, &unquoted); err != nil {
				return err
			}
			value = []byte(unquoted)
		}
		visit(key, value)
	}
	return nil
}
