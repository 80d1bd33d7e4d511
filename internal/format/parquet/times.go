package parquet

import (
	"time"

	"github.com/parquet-go/parquet-go"
	thrift "github.com/parquet-go/parquet-go/format"
)

const (
	secondsInDay = 24 * 60 * 60
	unixJulian   = 2440588 // the Julian day of 1 January 1970

	clockLayout  = "15:04:05.999999999"
	momentLayout = time.DateOnly + "T" + clockLayout
)

// appendTime writes a timestamp, a date or a time of day in ISO 8601, and reports whether v is one.
func appendTime(to []byte, v parquet.Value, kind parquet.Type) ([]byte, bool) {
	if v.Kind() == parquet.Int96 {
		words := v.Int96()
		nanoseconds := int64(words[1])<<32 | int64(words[0])
		return time.Unix((int64(words[2])-unixJulian)*secondsInDay, nanoseconds).UTC().AppendFormat(to, momentLayout), true
	}

	logical := kind.LogicalType()
	if logical == nil {
		return to, false
	}
	switch meaning := logical.Value.(type) {
	case *thrift.DateType:
		return time.Unix(int64(v.Int32())*secondsInDay, 0).UTC().AppendFormat(to, time.DateOnly), true
	case *thrift.TimeType:
		return moment(v, meaning.Unit).AppendFormat(to, clockLayout), true
	case *thrift.TimestampType:
		to = moment(v, meaning.Unit).AppendFormat(to, momentLayout)
		if meaning.IsAdjustedToUTC {
			to = append(to, 'Z')
		}
		return to, true
	}
	return to, false
}

func moment(v parquet.Value, unit thrift.TimeUnit) time.Time {
	ticks := v.Int64()
	if v.Kind() == parquet.Int32 {
		ticks = int64(v.Int32())
	}

	tick := unit.Value.Duration()
	perSecond := int64(time.Second / tick)
	return time.Unix(ticks/perSecond, ticks%perSecond*int64(tick)).UTC()
}
