package parquet

import (
	"encoding/base64"
	"encoding/json"
	"time"
	_ "time/tzdata" // A file must read the same on a system that has no zones.

	"github.com/parquet-go/parquet-go/format"
)

// zonesOf returns the time zone of each column that has one. Parquet stores times in UTC, but a model
// learns from the hour and the weekday as they were on the spot, and as a CSV file would show them.
// Writers note the zone beside the schema. Without a sound note, the times stay in UTC.
func zonesOf(notes []format.KeyValue) map[string]*time.Location {
	zones := map[string]*time.Location{}
	add := func(column, name string) {
		if offset, err := time.Parse("-07:00", name); err == nil {
			_, seconds := offset.Zone()
			zones[column] = time.FixedZone(name, seconds)
		} else if zone, err := time.LoadLocation(name); err == nil && name != "" && name != "Local" {
			zones[column] = zone
		}
	}
	for _, note := range notes {
		switch note.Key {
		case "ARROW:schema":
			arrowZones(note.Value, add)
		case "pandas":
			pandasZones(note.Value, add)
		}
	}
	return zones
}

func pandasZones(note string, add func(column, zone string)) {
	var frame struct {
		Columns []struct {
			Name     string `json:"field_name"`
			Metadata struct{ Timezone string }
		}
	}
	_ = json.Unmarshal([]byte(note), &frame) // Whatever it has understood serves.
	for _, c := range frame.Columns {
		add(c.Name, c.Metadata.Timezone)
	}
}

// arrowZones reads the few fields that matter of a message in Arrow's Schema.fbs. Arrow's own library is larger than this program.
func arrowZones(note string, add func(column, zone string)) {
	const (
		prefix                                       = 8 // a marker and a length
		messageHeader, schemaFields                  = 2, 1
		fieldName, fieldTag, fieldType, fieldMembers = 0, 2, 3, 5
		timestampTag, timestampZone                  = 10, 1
	)
	b, _ := base64.StdEncoding.DecodeString(note) // What is missing reads as absent.
	budget := len(b)                              // In a damaged note, fields may be their own members.
	var walk func(fields flat, path string)
	walk = func(fields flat, path string) {
		for i := 0; i < fields.uint(4) && budget > 0 && len(path) < 1000; i++ {
			budget--
			f := fields.plus(4 + 4*i).follow()
			name := path + f.field(fieldName).follow().text()
			if f.field(fieldTag).uint(1) == timestampTag {
				add(name, f.field(fieldType).follow().field(timestampZone).follow().text())
			}
			walk(f.field(fieldMembers).follow(), name+".")
		}
	}
	walk(flat{b, prefix}.follow().field(messageHeader).follow().field(schemaFields).follow(), "")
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
