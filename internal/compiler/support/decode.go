package support

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
)

// Decode returns the little-endian floats of a text in base64.
func Decode[T Float](text string) []T {
	packed, err := base64.StdEncoding.DecodeString(text)
	values := make([]T, len(packed)/binary.Size(T(0)))
	if err == nil {
		err = binary.Read(bytes.NewReader(packed), binary.LittleEndian, values)
	}
	if err != nil {
		panic(err) // The generated file was edited.
	}
	return values
}

// ChosenRows returns the first n numbers of each row of a matrix.
func ChosenRows(matrix []float64, width, n int) func() []float64 {
	return func() []float64 {
		row := matrix[:n]
		matrix = matrix[width:]
		return row
	}
}

// LastColumn returns that of a matrix.
func LastColumn(matrix []float64, width int) (column []float64) {
	for i := width - 1; i < len(matrix); i += width {
		column = append(column, matrix[i])
	}
	return column
}

// DecodeBytes returns the bytes of a text in base64.
func DecodeBytes(text string) []byte {
	packed, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		panic(err) // The generated file was edited.
	}
	return packed
}
