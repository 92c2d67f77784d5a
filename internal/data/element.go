package data

import (
	"fmt"
	"regexp"
	"strconv"
)

// An element is one entry of an array: a single value, or the named fields of a
// record, as pandas' to_records makes them.
type element struct {
	fields []field
	names  []string // of the fields; nil for a single value
	size   int
}

type field struct {
	dtype
	offset int
}

// padding matches the type of the unused bytes between aligned fields.
var padding = regexp.MustCompile(`^\|V(\d{1,4})$`)

// parseElement reads the descr of a .npy header.
func parseElement(descr any) (e element, err error) {
	switch descr := descr.(type) {
	case string:
		d, err := parseDtype(descr)
		return element{fields: []field{{dtype: d}}, size: d.size}, err
	case []any:
		for _, item := range descr {
			if err := e.addField(item); err != nil {
				return e, err
			}
		}
	}
	if len(e.fields) == 0 {
		return e, errMalformed
	}
	return e, nil
}

// addField takes (name, type), or (name, type, shape) for a field that is an array itself.
func (e *element) addField(item any) error {
	parts, _ := item.([]any)
	if len(parts) != 2 && len(parts) != 3 {
		return errMalformed
	}
	name, named := parts[0].(string)
	text, flat := parts[1].(string)
	if !named || !flat {
		return fmt.Errorf("its field %.40v has fields or a title of its own: save a plain array of numbers", parts[0])
	}
	if unused := padding.FindStringSubmatch(text); unused != nil && name == "" {
		size, _ := strconv.Atoi(unused[1])
		e.size += size
		return nil
	}
	d, err := parseDtype(text)
	if err != nil {
		return err
	}
	n := int64(1)
	if len(parts) == 3 {
		shape, ok := parseShape(parts[2])
		n = volume(shape, maxFields)
		if !ok || int64(len(e.fields))+n > maxFields {
			return fmt.Errorf("its field %.40q is malformed, or makes more than %d columns: save a plain array of numbers", name, maxFields)
		}
	}
	for i := range n {
		e.fields, e.names = append(e.fields, field{d, e.size}), append(e.names, name)
		if n > 1 {
			e.names[len(e.names)-1] = fmt.Sprintf("%s[%d]", name, i)
		}
		e.size += d.size
	}
	return nil
}

const maxFields = 1 << 16

// column returns the type of column c of a row, and where its bytes start.
func (e element) column(c int) (dtype, int) {
	f := e.fields[c%len(e.fields)]
	return f.dtype, c/len(e.fields)*e.size + f.offset
}
