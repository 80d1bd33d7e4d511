package parquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	thrift "github.com/parquet-go/parquet-go/format"

	"example.com/augmatch/internal/format/number"
)

func appendValue(to []byte, v parquet.Value, kind parquet.Type) []byte {
	if v.IsNull() {
		return to
	}
	unsigned := false
	if logical := kind.LogicalType(); logical != nil {
		switch meaning := logical.Value.(type) {
		case *thrift.DecimalType:
			return appendDecimal(to, v, meaning.Scale)
		case *thrift.UUIDType:
			b := v.ByteArray()
			return fmt.Appendf(to, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		case *thrift.Float16Type:
			return appendFloat(to, number.Half(binary.LittleEndian.Uint16(v.ByteArray())))
		case *thrift.IntType:
			unsigned = !meaning.IsSigned
		}
	}
	switch v.Kind() {
	case parquet.Int32:
		if unsigned {
			return strconv.AppendUint(to, uint64(v.Uint32()), 10)
		}
		return strconv.AppendInt(to, int64(v.Int32()), 10)
	case parquet.Int64:
		if unsigned {
			return strconv.AppendUint(to, v.Uint64(), 10)
		}
		return strconv.AppendInt(to, v.Int64(), 10)
	case parquet.Float:
		return appendFloat(to, float64(v.Float()))
	case parquet.Double:
		return appendFloat(to, v.Double())
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return append(to, v.ByteArray()...)
	default:
		return append(to, v.String()...)
	}
}

func appendFloat(to []byte, x float64) []byte {
	if x == math.Trunc(x) && math.Abs(x) < 1e18 {
		return strconv.AppendInt(to, int64(x), 10) // ids are often stored as floats
	}
	return strconv.AppendFloat(to, x, 'e', -1, 64)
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
