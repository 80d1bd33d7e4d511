package jsonl

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"example.com/augmatch/internal/format/keyed"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// appendMembers appends each member of a line's object, or each element of its array under its
// position. Null is blank, and a list, an object or a truth value is the text that is written.
func appendMembers(members []keyed.Member, line []byte) ([]keyed.Member, error) {
	if !utf8.Valid(line) {
		return nil, errors.New("the line is not valid UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	open, err := decoder.Token()
	if !json.Valid(line) || err != nil || open != json.Delim('{') && open != json.Delim('[') {
		return nil, errors.New("the line is not one whole JSON object")
	}
	for position := 1; decoder.More(); position++ {
		if position > text.MaxColumns {
			return nil, text.ErrTooWide
		}

		key := strconv.Itoa(position)
		if open == json.Delim('{') {
			token, err := decoder.Token()
			if err != nil {
				return nil, err
			}
			key = fmt.Sprint(token)
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		var cell table.Cell
		switch value[0] {
		case 'n':
		case '"':
			var unquoted string
			if err := json.Unmarshal(value, &unquoted); err != nil {
				return nil, err
			}
			cell = table.TextCell([]byte(unquoted))
		case '[', '{', 't', 'f':
			cell = table.TextCell(value)
		default:
			cell = table.DigitsCell(value)
		}
		members = append(members, keyed.Member{Key: []byte(key), Value: cell})
	}
	return members, nil
}
