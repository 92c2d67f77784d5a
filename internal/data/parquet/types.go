package parquet

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A valueType says what the bytes of a column's values mean.
type valueType struct {
	physical format.Type
	size     int // of a value, or 0 if that varies
	single   bool
	reading  string // for [typed.Column]
	// cell decodes one value, and is nil if it is opaque.
	cell func(b []byte) typed.Cell
	// numbers decodes a run of values, and is nil unless they are numbers of one size.
	numbers func(dst []float64, b []byte)
}

var le = binary.LittleEndian

var sizes = map[format.Type]int{format.Boolean: 1, format.Int32: 4, format.Int64: 8, format.Int96: 12, format.Float: 4, format.Double: 8}

// typeOf takes the zone in which the writer showed the column's times, or nil.
func typeOf(e *format.SchemaElement, zone *time.Location) valueType {
	t := valueType{physical: e.Type.V, size: sizes[e.Type.V]}
	if t.physical == format.FixedLenByteArray {
		t.size = int(e.TypeLength.V)
	}
	whole, bytes := t.physical == format.Int32 || t.physical == format.Int64, t.physical == format.ByteArray
	switch logical := logicalType(e).(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return t.ofTexts(bytes, func(b []byte) string { return string(b) })
	case *format.UUIDType:
		return t.ofTexts(t.size == 16, func(b []byte) string { return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]) })
	case *format.DateType:
		return t.ofTexts(whole, func(b []byte) string { return time.Unix(signed(b)*86400, 0).UTC().Format(time.DateOnly) })
	case *format.TimeType:
		return t.ofTexts(whole, func(b []byte) string { return moment(signed(b), logical.Unit).UTC().Format("15:04:05.999999999") })
	case *format.TimestampType:
		if logical.IsAdjustedToUTC {
			zone = cmp.Or(zone, time.UTC)
		}
		t.reading = timesIn(zone)
		return t.ofTexts(whole, func(b []byte) string { return spellMoment(moment(signed(b), logical.Unit), zone) })
	case *format.DecimalType:
		return t.ofNumbers(whole || bytes || t.size > 0, func(b []byte) typed.Cell { return decimal(b, whole, logical.Scale) })
	case *format.Float16Type:
		return t.ofFloats(t.size == 2, halves)
	case *format.IntType:
		if !logical.IsSigned {
			return t.ofNumbers(whole, unsignedCell)
		}
	}
	switch t.physical {
	case format.Boolean:
		return t.ofNumbers(true, func(b []byte) typed.Cell { return typed.Bool(b[0] != 0) })
	case format.Int96:
		t.reading = timesIn(zone)
		return t.ofTexts(true, func(b []byte) string { return spellMoment(julianMoment(b), zone) })
	case format.Float:
		return t.ofFloats(true, singles)
	case format.Double:
		return t.ofFloats(true, doubles)
	}
	return t.ofNumbers(whole, signedCell)
}

// logicalType also understands the annotations of older writers.
func logicalType(e *format.SchemaElement) any {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	milli, micro := format.TimeUnit{Value: new(format.MilliSeconds)}, format.TimeUnit{Value: new(format.MicroSeconds)}
	return map[deprecated.ConvertedType]any{
		deprecated.UTF8: new(format.StringType), deprecated.Enum: new(format.EnumType), deprecated.Json: new(format.JsonType),
		deprecated.Decimal: &format.DecimalType{Scale: e.Scale.V}, deprecated.Date: new(format.DateType),
		deprecated.TimeMillis: &format.TimeType{Unit: milli}, deprecated.TimeMicros: &format.TimeType{Unit: micro},
		deprecated.TimestampMillis: &format.TimestampType{Unit: milli}, deprecated.TimestampMicros: &format.TimestampType{Unit: micro},
		deprecated.Uint32: new(format.IntType), deprecated.Uint64: new(format.IntType),
	}[e.ConvertedType.V]
}

// These three complete a type, if its meaning suits its storage. Otherwise it stays opaque.

func (t valueType) ofTexts(suits bool, spell func([]byte) string) valueType {
	if suits {
		t.cell = func(b []byte) typed.Cell { return typed.Cell{Kind: typed.Text, Text: spell(b)} }
	}
	return t
}

func (t valueType) ofNumbers(suits bool, cell func([]byte) typed.Cell) valueType {
	if suits {
		t.cell = cell
	}
	if suits && t.size > 0 {
		t.numbers = func(dst []float64, b []byte) {
			for i := range dst {
				dst[i] = cell(b[i*t.size:][:t.size]).Number
			}
		}
	}
	return t
}

func (t valueType) ofFloats(suits bool, numbers func([]float64, []byte)) valueType {
	if suits {
		one := make([]float64, 1)
		t.single, t.numbers = t.size < 8, numbers
		t.cell = func(b []byte) typed.Cell {
			numbers(one, b)
			return typed.Cell{Kind: typed.Number, Single: t.single, Number: one[0]}
		}
	}
	return t
}

// ofDurations gives seconds, since writers differ in the ticks that they count.
func (t valueType) ofDurations(ticks float64) valueType {
	t.reading = "durations in seconds"
	return t.ofNumbers(true, func(b []byte) typed.Cell { return typed.Cell{Kind: typed.Number, Number: float64(signed(b)) / ticks} })
}

func timesIn(zone *time.Location) string {
	if zone == nil {
		return "times with no zone"
	}
	return "times in " + zone.String()
}

func halves(dst []float64, b []byte) {
	for i := range dst {
		dst[i] = typed.Half(le.Uint16(b[2*i:]))
	}
}

func singles(dst []float64, b []byte) {
	for i := range dst {
		dst[i] = float64(math.Float32frombits(le.Uint32(b[4*i:])))
	}
}

func doubles(dst []float64, b []byte) {
	for i := range dst {
		dst[i] = math.Float64frombits(le.Uint64(b[8*i:]))
	}
}

func signed(b []byte) int64 {
	if len(b) == 4 {
		return int64(int32(le.Uint32(b)))
	}
	return int64(le.Uint64(b))
}

func signedCell(b []byte) typed.Cell {
	n := signed(b)
	c := typed.Cell{Kind: typed.Number, Number: float64(n)}
	if math.Abs(c.Number) >= typed.MostExact {
		c.Text = strconv.FormatInt(n, 10)
	}
	return c
}

func unsignedCell(b []byte) typed.Cell {
	n := uint64(signed(b)) & (math.MaxUint64 >> (64 - 8*len(b)))
	c := typed.Cell{Kind: typed.Number, Number: float64(n)}
	if n >= typed.MostExact {
		c.Text = strconv.FormatUint(n, 10)
	}
	return c
}

// decimal goes through the digits, so as to round as the same number in a CSV file does. Unless it is
// stored as a whole number, it is in big-endian two's complement.
func decimal(b []byte, whole bool, scale int32) typed.Cell {
	n := new(big.Int)
	switch {
	case whole:
		n.SetInt64(signed(b))
	case len(b) > 0 && b[0] >= 0x80:
		n.Sub(n.SetBytes(b), new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	default:
		n.SetBytes(b)
	}
	c := typed.Cell{Kind: typed.Number}
	c.Number, _ = strconv.ParseFloat(fmt.Sprintf("%de%d", n, -scale), 64) // Too large a number is Inf.
	if scale == 0 && math.Abs(c.Number) >= typed.MostExact {
		c.Text = n.String()
	}
	return c
}

func moment(ticks int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(ticks)
	case *format.MicroSeconds:
		return time.UnixMicro(ticks)
	}
	return time.Unix(0, ticks)
}

// julianMoment decodes the timestamps of Impala and Spark: the nanoseconds of the day, and then its Julian number.
func julianMoment(b []byte) time.Time {
	const epoch = 2440588
	return time.Unix((signed(b[8:])-epoch)*86400, signed(b[:8]))
}

// spellMoment leaves the offset out if there is no zone.
func spellMoment(t time.Time, zone *time.Location) string {
	const local = "2006-01-02 15:04:05.999999999"
	if zone == nil {
		return t.UTC().Format(local)
	}
	return t.In(zone).Format(local + "-07:00")
}
