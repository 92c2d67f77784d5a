package parquet

import (
	"encoding/base64"
	"encoding/json"
	"math"
	"strings"
	"time"
	_ "time/tzdata" // A file must read the same on a system that has no zones.

	"github.com/parquet-go/parquet-go/format"
)

// notes are what writers say of columns beside the schema, by their names.
type notes struct {
	// Parquet stores times in UTC, but a model learns from the hour and the weekday as they were on the spot,
	// and as a CSV file would show them. Without a sound note, the times stay in UTC.
	zones map[string]*time.Location
	// Parquet has no type for durations, so they are whole numbers with so many ticks to a second.
	ticks map[string]float64
}

func notesOf(pairs []format.KeyValue) notes {
	n := notes{map[string]*time.Location{}, map[string]float64{}}
	for _, pair := range pairs {
		switch pair.Key {
		case "ARROW:schema":
			n.readArrow(pair.Value)
		case "pandas":
			n.readPandas(pair.Value)
		}
	}
	return n
}

func (n notes) addZone(column, name string) {
	if offset, err := time.Parse("-07:00", name); err == nil {
		_, seconds := offset.Zone()
		n.zones[column] = time.FixedZone(name, seconds)
	} else if zone, err := time.LoadLocation(name); err == nil && name != "" && name != "Local" {
		n.zones[column] = zone
	}
}

func (n notes) readPandas(note string) {
	var frame struct {
		Columns []struct {
			Name     string `json:"field_name"`
			Metadata struct{ Timezone string }
		}
	}
	_ = json.Unmarshal([]byte(note), &frame) // Whatever it has understood serves.
	for _, c := range frame.Columns {
		n.addZone(c.Name, c.Metadata.Timezone)
	}
}

// readArrow reads the few fields that matter of a message in Arrow's Schema.fbs. Arrow's own library is larger than this program.
func (n notes) readArrow(note string) {
	const (
		prefix                                       = 8 // a marker and a length
		messageHeader, schemaFields                  = 2, 1
		fieldName, fieldTag, fieldType, fieldMembers = 0, 2, 3, 5
		timestampTag, timestampZone                  = 10, 1
		durationTag, durationUnit                    = 18, 0
		listTag, fixedListTag, largeListTag          = 12, 16, 21
	)
	b, _ := base64.StdEncoding.DecodeString(note) // What is missing reads as absent.
	budget := len(b)                              // In a damaged note, fields may be their own members.
	var walk func(fields flat, path string)
	walk = func(fields flat, path string) {
		for i := 0; i < fields.uint(4) && budget > 0 && len(path) < 1000; i++ {
			budget--
			f := fields.plus(4 + 4*i).follow()
			name := path + f.field(fieldName).follow().text()
			column, _, _ := strings.Cut(name, "[]") // An item of a list belongs to the list's column.
			switch details := f.field(fieldType).follow(); f.field(fieldTag).uint(1) {
			case timestampTag:
				n.addZone(column, details.field(timestampZone).follow().text())
			case durationTag:
				n.ticks[column] = ticksOf(details.field(durationUnit))
			case listTag, fixedListTag, largeListTag:
				name += "[]"
			}
			walk(f.field(fieldMembers).follow(), name+".")
		}
	}
	walk(flat{b, prefix}.follow().field(messageHeader).follow().field(schemaFields).follow(), "")
}

// ticksOf returns those in a second for Arrow's TimeUnit, which counts from seconds by thousands and is milliseconds if absent.
func ticksOf(unit flat) float64 {
	if unit.bytes(2) == nil {
		return 1e3
	}
	return math.Pow10(3 * min(unit.uint(2), 3))
}

// A flat is a place in a FlatBuffer. One that lies outside it, as the zero value does, reads as absent.
type flat struct {
	b  []byte
	at int
}

func (f flat) plus(n int) flat { return flat{f.b, f.at + n} }

func (f flat) bytes(n int) []byte {
	if f.at < 0 || n < 0 || n > len(f.b)-f.at {
		return nil
	}
	return f.b[f.at:][:n]
}

func (f flat) uint(size int) int {
	var b [4]byte
	copy(b[:], f.bytes(size))
	return int(le.Uint32(b[:]))
}

func (f flat) follow() flat { return f.plus(f.uint(4)) }
func (f flat) text() string { return string(f.plus(4).bytes(f.uint(4))) }

// field returns the place of a table's field, which the table's list of offsets gives.
func (f flat) field(n int) flat {
	offsets := f.plus(-int(int32(f.uint(4))))
	offset := offsets.plus(4 + 2*n).uint(2)
	if 4+2*n >= offsets.uint(2) || offset == 0 {
		return flat{}
	}
	return f.plus(offset)
}
