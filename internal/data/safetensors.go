package data

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A safetensors file is the length of its header as a little-endian uint64, the header in JSON, and the tensors end to end.

// safetensorsStart needs a few characters of a name, which the floats of an .fvecs will not spell by chance.
var safetensorsStart = regexp.MustCompile(`^\x00{4}\{\s*"[^\x00-\x1f]{12}`)

func isSafetensors(head []byte, name string) bool {
	return len(head) > 4 && (safetensorsStart.Match(head[4:]) || strings.HasSuffix(name, ".safetensors") && !isText(head))
}

var tensorTypes = map[string]dtype{
	"BOOL": {'b', 1, binary.LittleEndian}, "BF16": {bfloat, 2, binary.LittleEndian},
	"F16": {'f', 2, binary.LittleEndian}, "F32": {'f', 4, binary.LittleEndian}, "F64": {'f', 8, binary.LittleEndian},
	"I8": {'i', 1, binary.LittleEndian}, "I16": {'i', 2, binary.LittleEndian}, "I32": {'i', 4, binary.LittleEndian}, "I64": {'i', 8, binary.LittleEndian},
	"U8": {'u', 1, binary.LittleEndian}, "U16": {'u', 2, binary.LittleEndian}, "U32": {'u', 4, binary.LittleEndian}, "U64": {'u', 8, binary.LittleEndian},
}

// A tensor is an entry of the header.
type tensor struct {
	name    string
	Dtype   string
	Shape   []int64
	Offsets [2]int64 `json:"data_offsets"`
}

var errTensors = errors.New("its safetensors header is malformed: copy or save the file again")

func openSafetensors(src *source, o Options) (format, error) {
	file, err := src.whole()
	if err != nil {
		return nil, err
	}
	tensors, start, err := readTensors(file)
	if err != nil {
		return nil, err
	}
	var members []member
	end := int64(0)
	for _, t := range tensors {
		size := t.Offsets[1] - t.Offsets[0]
		if t.Offsets[0] != end || size < 0 || !t.fills(size) {
			return nil, errTensors
		}
		content := io.NewSectionReader(file, start+end, size)
		m := member{name: t.name, header: header{shape: t.Shape}, open: func() (*source, error) { return src.part(content), nil }}
		if d, known := tensorTypes[t.Dtype]; known {
			m.element = element{fields: []field{{dtype: d}}, size: d.size}
		} else {
			m.unreadable = fmt.Errorf("its type %.20q is not read: save it as F32, F16 or BF16", t.Dtype)
		}
		members, end = append(members, m), t.Offsets[1]
	}
	if has := file.Size() - start; has != end {
		return nil, fmt.Errorf("the file is truncated or damaged, as its header claims %d bytes of tensors and %d follow: copy or save it again", end, has)
	}
	return openArchive("safetensors", members, o)
}

// readTensors returns them in the order of their bytes, and where those start.
func readTensors(file *io.SectionReader) (tensors []tensor, start int64, err error) {
	const prefix, longest = 8, 100_000_000 // as the format has it
	var length uint64
	if err := binary.Read(file, binary.LittleEndian, &length); err != nil {
		return nil, 0, broken(err)
	}
	if length > uint64(min(longest, file.Size()-prefix)) {
		return nil, 0, fmt.Errorf("the file is truncated or damaged, as its header claims to have %d bytes: copy or save it again", length)
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(file, text); err != nil {
		return nil, 0, broken(err)
	}
	var entries map[string]json.RawMessage
	if json.Unmarshal(text, &entries) != nil {
		return nil, 0, errTensors
	}
	delete(entries, "__metadata__")
	for name, entry := range entries {
		t := tensor{name: name}
		if json.Unmarshal(entry, &t) != nil {
			return nil, 0, errTensors
		}
		tensors = append(tensors, t)
	}
	slices.SortFunc(tensors, func(a, b tensor) int {
		return cmp.Or(slices.Compare(a.Offsets[:], b.Offsets[:]), cmp.Compare(a.name, b.name))
	})
	return tensors, prefix + int64(length), nil
}

// fills reports whether the shape suits so many bytes, as far as the type tells.
func (t tensor) fills(size int64) bool {
	d, known := tensorTypes[t.Dtype]
	want := float64(d.size) // A float does not overflow, and is exact for any size that a file has.
	for _, n := range t.Shape {
		if n < 0 {
			return false
		}
		want *= float64(n)
	}
	return !known || want == float64(size)
}
