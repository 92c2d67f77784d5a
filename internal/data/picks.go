package data

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// pickColumn finds the column of a flag, by name or by number. name:3 and number:3 say which.
func pickColumn(text string, width int, names []string) (int, error) {
	text = strings.TrimSpace(text)
	name, onlyName := strings.CutPrefix(text, "name:")
	digits, onlyNumber := strings.CutPrefix(text, "number:")
	named := slices.Index(names, name)
	if named < 0 && name != "" {
		named = slices.IndexFunc(names, func(n string) bool { return spelling.Fold(n) == spelling.Fold(name) })
	}
	if named < 0 && len(names) > 0 && strings.HasPrefix(name, "#") && foldUnhashed(name) == spelling.Fold(names[0]) {
		named = 0
	}
	number, err := strconv.Atoi(digits)
	if number < 0 { // from the end
		number += width + 1
	}
	numbered := err == nil && !onlyName
	switch {
	case named >= 0 && !onlyNumber && slices.Contains(names[named+1:], names[named]):
		return 0, fmt.Errorf("several columns are named %q: give its number", name)
	case named >= 0 && !onlyNumber && numbered && number != named+1:
		return 0, fmt.Errorf("%s is ambiguous, as it is also the name of column %d: write name:%[1]s or number:%[1]s", text, named+1)
	case named >= 0 && !onlyNumber:
		return named, nil
	case numbered && (number < 1 || number > width):
		return 0, fmt.Errorf("there is no column %s: they count from 1 to %d", digits, width)
	case numbered:
		return number - 1, nil
	case names == nil:
		return 0, fmt.Errorf("no column is named %q, as the file has no header: give its number, from 1", name)
	}
	return 0, noSuchName{fmt.Errorf("no column is named %q: the header has %.200s", name, strings.Join(names, ", "))}
}

// noSuchName is the error for a column that a flag or a model asks for in vain.
type noSuchName struct{ error }

// foldUnhashed is [Fold] without a # before a name. "# of rooms" loses that as the first name of
// a header, since NumPy writes its header as a remark.
func foldUnhashed(name string) string {
	return cmp.Or(spelling.Fold(strings.TrimPrefix(name, "#")), name)
}

// pickColumns reads a list such as "2-5,8,age,10-". The ends of a range are numbers.
func pickColumns(text string, width int, names []string) ([]int, error) {
	if c := slices.Index(names, text); c >= 0 && strings.Contains(text, ",") { // a name with a comma in it
		return []int{c}, nil
	}
	var picked []int
	seen := map[int]bool{}
	for item := range strings.SplitSeq(text, ",") {
		first, err := pickColumn(item, width, names)
		last := first
		if from, to, ok := strings.Cut(strings.TrimSpace(item), "-"); err != nil && ok && strings.Trim(from+to, "0123456789") == "" {
			if first, err = pickColumn(from, width, nil); err == nil && to == "" {
				last = width - 1
			} else if err == nil {
				last, err = pickColumn(to, width, nil)
			}
		}
		if err != nil {
			return nil, err
		}
		if last < first || last-first >= maxWidth {
			return nil, fmt.Errorf("the range %s is backwards or too long: write it as 2-5", item)
		}
		for c := first; c <= last; c++ {
			if seen[c] {
				return nil, fmt.Errorf("column %d is there twice: give it once", c+1)
			}
			seen[c], picked = true, append(picked, c)
		}
	}
	return picked, nil
}
