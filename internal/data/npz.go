package data

import (
	"archive/zip"
	"bufio"
	"errors"
	"path"
	"strings"
)

const zipMagic = "PK\x03\x04"

// openNPZ reads what numpy.savez and savez_compressed write: a ZIP archive of .npy files.
func openNPZ(src *source, o Options) (format, error) {
	file, err := src.whole()
	if err != nil {
		return nil, err
	}
	packed, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // No name is used as a path.
		return nil, errors.New("it is a ZIP archive, such as .npz, that is truncated or damaged: copy or save it again")
	}
	var members []member
	names := map[string]bool{}
	for _, f := range packed.File {
		name, isArray := strings.CutSuffix(f.Name, ".npy")
		switch {
		case strings.HasSuffix(f.Name, "/") || strings.HasPrefix(f.Name, "__MACOSX/"):
			continue
		case path.Base(f.Name) == "data.pkl":
			return nil, errors.New("it is a pickle of PyTorch, which could run code: save the tensor as safetensors or .npy")
		case !isArray:
			return nil, errForeign("a ZIP archive, such as .xlsx, and no .npz")
		}
		m, err := npzMember(src, f, name)
		if err != nil {
			return nil, m.placed(err)
		}
		members, names[name] = append(members, m), true
	}
	if names["format"] && names["shape"] && names["data"] {
		return nil, errors.New("it is a sparse matrix of SciPy: save it as LIBSVM, as with sklearn.datasets.dump_svmlight_file")
	}
	return openArchive(".npz", members, o)
}

func npzMember(src *source, f *zip.File, name string) (m member, err error) {
	m.name = name
	m.open = func() (*source, error) {
		content, err := f.Open() // It checks the sum at the end, and holds nothing to close.
		if err != nil {
			return nil, broken(err)
		}
		part := src.part(content)
		if _, err := part.Discard(int(m.size)); err != nil {
			return nil, broken(err)
		}
		return part, nil
	}
	content, err := f.Open()
	if err != nil {
		return m, broken(err)
	}
	r := bufio.NewReader(content)
	if magic, _ := r.Peek(len(npyMagic)); string(magic) != npyMagic {
		return m, errors.New("the file is damaged, as this is no .npy: copy or save it again")
	}
	m.header, err = readNPYHeader(r)
	if err != nil && m.format != "" { // Only its type is at fault, which matters if it is used.
		m.unreadable, err = err, nil
	}
	return m, err
}
