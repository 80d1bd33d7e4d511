package parquet

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	thrift "github.com/parquet-go/parquet-go/format"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

func (c *cursor) cellOf(v parquet.Value) table.Cell {
	if v.IsNull() {
		return table.Cell{}
	}
	if !c.ticks {
		var isTime bool
		if c.text, isTime = appendTime(c.text[:0], v, c.kind); isTime {
			return table.Cell{Kind: table.Time, Text: c.text}
		}
	}

	unsigned := false
	if logical := c.kind.LogicalType(); logical != nil {
		switch meaning := logical.Value.(type) {
		case *thrift.DecimalType:
			c.text = appendDecimal(c.text[:0], v, meaning.Scale)
			return table.DigitsCell(c.text)
		case *thrift.UUIDType:
			b := v.ByteArray()
			c.text = fmt.Appendf(c.text[:0], "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
			return table.TextCell(c.text)
		case *thrift.Float16Type:
			return table.FloatCell(number.Half(binary.LittleEndian.Uint16(v.ByteArray())), 16)
		case *thrift.IntType:
			unsigned = !meaning.IsSigned
		}
	}

	switch v.Kind() {
	case parquet.Int32:
		if unsigned {
			return table.UintCell(uint64(v.Uint32()), 32)
		}
		return table.IntCell(int64(v.Int32()), 32)
	case parquet.Int64:
		if unsigned {
			return table.UintCell(v.Uint64(), 64)
		}
		return table.IntCell(v.Int64(), 64)
	case parquet.Float:
		return table.FloatCell(float64(v.Float()), 32)
	case parquet.Double:
		return table.FloatCell(v.Double(), 64)
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return table.TextCell(v.ByteArray())
	default:
		return table.TextCell([]byte(v.String()))
	}
}

func appendDecimal(to []byte, v parquet.Value, scale int32) []byte {
	var unscaled big.Int
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default:
		data := v.ByteArray()
		unscaled.SetBytes(data)
		if len(data) > 0 && data[0] >= 0x80 {
			unscaled.Sub(&unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
	}

	// Without its trailing zeros, an id is the same name as in a column of integers.
	digits := new(big.Int).Abs(&unscaled).String()
	for scale > 0 && len(digits) > 1 && digits[len(digits)-1] == '0' {
		digits = digits[:len(digits)-1]
		scale--
	}
	if unscaled.Sign() < 0 {
		to = append(to, '-')
	}

	switch whole := len(digits) - int(scale); {
	case scale == 0 || digits == "0":
		return append(to, digits...)
	case scale > 0 && whole > 0:
		return append(to, digits[:whole]+"."+digits[whole:]...)
	case scale > 0 && whole > -mostLeadingZeros:
		return append(to, "0."+strings.Repeat("0", -whole)+digits...)
	}
	return strconv.AppendInt(append(to, digits+"e"...), -int64(scale), 10)
}

// mostLeadingZeros keeps a damaged scale from making a huge number.
const mostLeadingZeros = 40
