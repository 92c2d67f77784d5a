package dataset

import (
	"math"
	"math/rand/v2"
	"slices"
)

// This file is the one way to hold out rows. It needs no more of a row than its class
// and the rows before it, so a stream is split just as a table is.

const (
	// Hands is how many parts the rows are dealt into. A fold holds out one of them.
	Hands = 5
	// MostHeld is the most rows that a fold holds out.
	MostHeld = 6000
	// smallTable is the number of rows up to which one hand is too few to judge by.
	smallTable = 2500
)

// A Card is what a row is dealt.
type Card struct {
	Hand int
	rank float64 // Of a hand with too many rows, the lowest ranks are held out.
}

// A Dealer gives each hand one of every five rows of a class, in a random order. So a hand
// is spread evenly over the classes and over a sorted file, and follows no cycle in the file.
type Dealer struct {
	random *rand.Rand
	rows   [Hands]int
	served map[int][]int // the hands that have had a row of each class in this round
}

// NewDealer returns one whose deal is the same on every run.
func NewDealer(seed uint64) *Dealer {
	return &Dealer{random: rand.New(rand.NewPCG(seed, 0xdea1)), served: map[int][]int{}}
}

// Deal returns the card of the next row. The rows of a regression are all of one class.
func (d *Dealer) Deal(class int) Card {
	served, hand, ties := d.served[class], -1, 0
	for h, rows := range d.rows {
		if slices.Contains(served, h) || hand >= 0 && rows > d.rows[hand] {
			continue
		}
		if hand >= 0 && rows < d.rows[hand] {
			ties = 0
		}
		ties++
		if d.random.IntN(ties) == 0 {
			hand = h
		}
	}
	d.rows[hand]++
	d.served[class] = append(served, hand)[:(len(served)+1)%Hands]
	return Card{hand, d.random.Float64()}
}

// A Fold is the places of the rows that are held out, and of the others. Both ascend.
type Fold struct{ Training, Held []int }

// FoldOf returns the fold that holds out one hand of some rows.
func FoldOf(cards []Card, hand int) (f Fold) {
	var ranks []float64
	for _, c := range cards {
		if c.Hand == hand {
			ranks = append(ranks, c.rank)
		}
	}
	limit := math.Inf(1)
	if len(ranks) > MostHeld {
		slices.Sort(ranks)
		limit = ranks[MostHeld]
	}
	for i, c := range cards {
		if c.Hand == hand && c.rank < limit {
			f.Held = append(f.Held, i)
		} else {
			f.Training = append(f.Training, i)
		}
	}
	return f
}

// Folds returns a fold for each hand of a small table, and one for a large table. It returns none for fewer rows than hands.
func (l Labels) Folds(seed uint64) (folds []Fold) {
	dealer, cards := NewDealer(seed), make([]Card, l.Len())
	for i := range cards {
		class := 0
		if l.Classes != nil {
			class = l.Class[i]
		}
		cards[i] = dealer.Deal(class)
	}
	for hand := range Hands {
		if len(cards) >= Hands && (hand == 0 || len(cards) <= smallTable) {
			folds = append(folds, FoldOf(cards, hand))
		}
	}
	return folds
}
