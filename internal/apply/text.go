package apply

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

// header returns the first line of the text that a job writes, or "" if that has none.
func (j Job) header(s spec.Spec) string {
	var names []string
	if j.Data.Labelled && j.Format != LIBSVM {
		names = append(names, data.LabelColumn)
	}
	for i := 0; i < s.Output && j.Format == CSV; i++ {
		if s.Field == spec.Complex {
			names = append(names, fmt.Sprintf("z%d_re,z%[1]d_im", i))
		} else {
			names = append(names, fmt.Sprint("z", i))
		}
	}
	if names == nil {
		return ""
	}
	return strings.Join(names, ",") + "\n"
}

// writeText formats a block on all cores, because that costs far more than sketching it.
func writeText[T runner.Float](w io.Writer, j Job, b *runner.Block[T], features []T) error {
	for r, label := range b.Labels {
		_, number := data.Number(label)
		numbers := j.Data.Sparse && data.IsLabelList(label)
		if j.Format == LIBSVM && j.Data.Labelled && !number && !numbers {
			return fmt.Errorf("%s: row %d: the label %q is not a number, as LIBSVM needs: write a .csv instead", b.Source, b.Lines[r], label)
		}
	}
	width, parts := len(features)/b.Len(), make([][]byte, runtime.GOMAXPROCS(0))
	var wg sync.WaitGroup
	for p := range parts {
		wg.Go(func() {
			for r := p * b.Len() / len(parts); r < (p+1)*b.Len()/len(parts); r++ {
				parts[p] = appendRow(parts[p], j, b.Labels[r], b.Queries[r], features[r*width:][:width])
			}
		})
	}
	wg.Wait()
	for _, part := range parts {
		if _, err := w.Write(part); err != nil {
			return safefile.Explain(j.Path, err)
		}
	}
	return nil
}

func appendRow[T runner.Float](line []byte, j Job, label, query string, features []T) []byte {
	switch {
	case j.Format == LIBSVM:
		if !j.Data.Labelled {
			label = "0"
		}
		if query != "" {
			label += " qid:" + query
		}
		return data.AppendLIBSVM(append(line, label...), features)
	case j.Format == CSV && j.Data.Labelled:
		return data.AppendCSV(append(line, data.Cell(label, j.Exact)+","...), features)
	case j.Format == CSV:
		return data.AppendCSV(line, features)
	case j.Data.Labelled:
		return append(line, data.Cell(label, j.Exact)+"\n"...)
	}
	return line
}
