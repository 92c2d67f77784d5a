// Package fashion reads the images of Fashion-MNIST (Xiao, Rasul and Vollgraf,
// Zalando Research), as Debian's dataset-fashion-mnist installs them.
package fashion

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
)

// Pixels is the length of an image.
const Pixels = 28 * 28

// TestImages is the path of the 10,000 test images.
const TestImages = "/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz"

// TrainImages is the path of the 60,000 training images.
const TrainImages = "/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz"

func unzip(path string) (data []byte, err error) {
	packed, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// ReadLabels returns the kinds of the images in a file, from the file of labels beside it.
func ReadLabels(images string) ([]byte, error) {
	path := strings.Replace(images, "images-idx3", "labels-idx1", 1)
	data, err := unzip(path)
	if err != nil {
		return nil, err
	}
	var header [2]uint32
	n, err := binary.Decode(data, binary.BigEndian, &header)
	if err != nil || header != [2]uint32{0x801, uint32(len(data) - n)} {
		return nil, fmt.Errorf("%s: not a whole IDX file of labels", path)
	}
	return data[n:], nil
}

// ReadPixels returns the images of a gzipped IDX file end to end, as they are stored.
func ReadPixels(path string) ([]byte, error) {
	data, err := unzip(path)
	if err != nil {
		return nil, err
	}
	var header [4]uint32
	n, err := binary.Decode(data, binary.BigEndian, &header)
	pixels := data[n:]
	if err != nil || len(pixels) == 0 || len(pixels)%Pixels != 0 || header != [4]uint32{0x803, uint32(len(pixels) / Pixels), 28, 28} {
		return nil, fmt.Errorf("%s: not a whole IDX file of 28×28 images", path)
	}
	return pixels, nil
}

// Read returns the images of a gzipped IDX file end to end, each at unit length.
func Read(path string) ([]float32, error) {
	pixels, err := ReadPixels(path)
	if err != nil {
		return nil, err
	}
	x := make([]float32, 0, len(pixels))
	for image := range slices.Chunk(pixels, Pixels) {
		var sum float64
		for _, p := range image {
			sum += float64(p) * float64(p)
		}
		for _, p := range image {
			x = append(x, float32(float64(p)/math.Sqrt(max(sum, 1))))
		}
	}
	return x, nil
}
