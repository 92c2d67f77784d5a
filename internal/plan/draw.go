package plan

import "fmt"

// Label names a random stream. Format has one %d for each of Args.
type Label struct {
	Format string
	Args   []Index
}

// Weights fills a table with random reals or complex numbers.
type Weights struct {
	Dst    Ref
	Label  Label
	Law    string // the method of draw.Stream
	Len    int
	Layout Layout
	// Every weight is multiplied by Scale, but for the last one by Last.
	Scale, Last float64
}

// Rows fills a table with Len random rows of a transform of length Of, each
// as the offset at which Layout keeps it.
type Rows struct {
	Dst     Ref
	Label   Label
	Law     string // the method of draw.Stream
	Len, Of int
	Layout  Layout
}

func (Weights) step() {}
func (Rows) step()    {}

// Layout says where number i of a run lies. A real one lies at i.
type Layout struct {
	Complex bool
	// Gap, if not 0, puts a real part at i and its imaginary part at i + Gap.
	Gap int
	// Pairs, if not 0, puts the two parts side by side. Within each group of
	// Pairs numbers, the even ones come before the odd ones: a vector unit
	// duplicates its even or its odd lanes for free as it loads them.
	Pairs int
}

// Constant returns the label, if it is the same in every turn of the loops.
func (l Label) Constant() (string, bool) {
	args := make([]any, len(l.Args))
	for n, i := range l.Args {
		if len(i.Terms) > 0 {
			return "", false
		}
		args[n] = i.Const
	}
	return fmt.Sprintf(l.Format, args...), true
}
