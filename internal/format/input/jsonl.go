package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"example.com/augmatch/internal/format/text"
)

func looksLikeJSON(line []byte) bool {
	return line[0] == '{' && bytes.HasPrefix(bytes.TrimLeft(line[1:], " \t"), []byte(`"`)) ||
		line[0] == '[' && json.Valid(line) && !bytes.HasPrefix(bytes.TrimLeft(line[1:], " \t"), []byte("{"))
}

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

func (l *Layout) inspectJSON(s sample, o Options) error {
	var table cells
	var keys []string
	first, named := int64(0), false
	for ln := range s.lines() {
		if len(ln.text) == 0 {
			continue
		}
		if first == 0 {
			first, named, l.Offset, l.LinesBefore = ln.number, ln.text[0] == '{', int64(ln.offset), ln.number-1
		}
		row := make([]string, len(keys))
		err := members(ln.text, func(key string, value []byte) {
			if !slices.Contains(keys, key) && len(keys) < 1000 {
				keys, row = append(keys, key), append(row, "")
			}
			if at := slices.Index(keys, key); at >= 0 {
				row[at] = string(value)
			}
		})
		if err != nil {
			return At(l.Name, ln.number, err)
		}
		table.rows = append(table.rows, row)
	}
	if first == 0 {
		l.Offset, l.Note = int64(len(s.data)), "no rows"
		return nil
	}
	if table.width, l.Table.Keys = len(keys), keys; named {
		table.header = keys
	}
	return At(l.Name, first, l.assignRoles("JSON Lines", table, o))
}

func (r *Reader) readJSON(s *text.Scanner) error {
	t := &r.layout.Table
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var source, target, weight []byte
		var late string
		err := members(line, func(key string, value []byte) {
			switch at := slices.Index(t.Keys, key); {
			case at < 0:
				if t.Weight == noColumn && r.Options.Weight == "" && isWord(key, weightWords) {
					late = key
				}
			case at == t.Source:
				source = value
			case at == t.Target:
				target = value
			case at == t.Weight:
				weight = value
			}
		})
		w := 1.0
		if err == nil && late != "" {
			err = fmt.Errorf("this row has a %q and the first rows have none; pass --weight none to ignore it", late)
		}
		if err == nil && t.Weight != noColumn {
			w, err = parseNumber(weight, likelyPoint)
		}
		if err == nil {
			err = r.addNamed(source, target, w)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
