package data

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// A dtype decodes the elements of a binary array.
type dtype struct {
	kind  byte // NumPy's letter
	size  int
	order binary.ByteOrder
}

// bfloat is the kind of a bfloat16, the upper half of a float32. NumPy has no letter for it.
const bfloat = 'B'

var plainDtype = regexp.MustCompile(`^([<>|=]?)(b1|[iu][1248]|f[248]|[US][1-9]\d{0,3})$`)

// dtypeAliases are NumPy's other names for types whose size is the same on every system.
var dtypeAliases = map[string]string{
	"?": "b1", "b": "i1", "B": "u1", "h": "i2", "H": "u2", "i": "i4", "I": "u4", "q": "i8", "Q": "u8", "e": "f2", "f": "f4", "d": "f8",
	"bool": "b1", "int8": "i1", "int16": "i2", "int32": "i4", "int64": "i8", "uint8": "u1", "uint16": "u2", "uint32": "u4", "uint64": "u8",
	"float16": "f2", "float32": "f4", "float64": "f8",
}

func parseDtype(text string) (dtype, error) {
	name := strings.TrimLeft(text, "<>|=")
	m := plainDtype.FindStringSubmatch(strings.TrimSuffix(text, name) + cmp.Or(dtypeAliases[name], name))
	switch {
	case strings.HasPrefix(name, "O"):
		return dtype{}, errors.New("row 1, column 1: it holds pickled Python objects, which could run code: save numbers instead, as with numpy.save(path, x.astype(float))")
	case m == nil:
		return dtype{}, fmt.Errorf("its type %.60s is not one of real numbers: save it again after astype(float)", text)
	}
	d := dtype{kind: m[2][0], order: binary.LittleEndian}
	d.size, _ = strconv.Atoi(m[2][1:])
	if d.kind == 'U' {
		d.size *= 4
	}
	if m[1] == ">" {
		d.order = binary.BigEndian
	}
	return d, nil
}

func (d dtype) isText() bool { return d.kind == 'U' || d.kind == 'S' }

func (d dtype) bits(b []byte) uint64 {
	switch d.size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(d.order.Uint16(b))
	case 4:
		return uint64(d.order.Uint32(b))
	}
	return d.order.Uint64(b)
}

func (d dtype) signed(b []byte) int64 { return int64(d.bits(b)) << (64 - 8*d.size) >> (64 - 8*d.size) }

func (d dtype) number(b []byte) float64 {
	switch bits := d.bits(b); {
	case d.kind == 'i':
		return float64(d.signed(b))
	case d.kind == 'b':
		return float64(min(bits, 1))
	case d.kind == bfloat:
		return float64(math.Float32frombits(uint32(bits << 16)))
	case d.kind != 'f':
		return float64(bits)
	case d.size == 8:
		return math.Float64frombits(bits)
	case d.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	default:
		return typed.Half(uint16(bits))
	}
}

// numbers decodes a run of elements. The common types skip the dispatch.
func (d dtype) numbers(dst []float64, b []byte) {
	switch {
	case d == dtype{'f', 4, binary.LittleEndian}:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(b[4*i:])))
		}
	case d == dtype{'f', 8, binary.LittleEndian}:
		for i := range dst {
			dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(b[8*i:]))
		}
	case d.kind == 'u' && d.size == 1:
		for i := range dst {
			dst[i] = float64(b[i])
		}
	default:
		for i := range dst {
			dst[i] = d.number(b[i*d.size:])
		}
	}
}

// text returns an element as a label.
func (d dtype) text(b []byte) string {
	switch d.kind {
	case 'S':
		return strings.TrimRight(string(b[:d.size]), "\x00")
	case 'U':
		runes := make([]rune, d.size/4)
		for i := range runes {
			runes[i] = rune(d.order.Uint32(b[4*i:]))
		}
		return strings.TrimRight(string(runes), "\x00")
	case 'i':
		return strconv.FormatInt(d.signed(b), 10)
	case 'f', bfloat:
		return strconv.FormatFloat(d.number(b), 'g', -1, max(32, 8*d.size))
	}
	return strconv.FormatUint(d.bits(b), 10)
}
