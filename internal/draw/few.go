package draw

// The functions of this file return a few entries of a table that is too large to
// hold. They serve the reference, and are not copied into generated code.

// ShuffledStart returns Shuffled(m, n)[:count].
func (s Stream) ShuffledStart(m, n, count int) []int32 {
	if count > m/8 {
		return s.Shuffled(m, n)[:count]
	}
	moved, start := map[int]int32{}, make([]int32, count)
	slot := func(i int) int32 {
		v, ok := moved[i]
		if !ok {
			v = int32(i % n)
		}
		return v
	}
	for i := range start {
		j := i + s.below((m+n-1)/n*n-i)
		start[i], moved[j] = slot(j), slot(i)
	}
	return start
}

// SklearnSlotsAt returns the entries of SklearnSlots at some places, which ascend.
func SklearnSlotsAt(seed uint64, count, buckets int, places []int) []int32 {
	r, slots := NewRandomState(seed), make([]int32, len(places))
	pass := func(n int, use func(k int, v int32)) {
		for i, k := 0, 0; i < count; i++ {
			v := r.randint(n)
			if k < len(places) && places[k] == i {
				use(k, v)
				k++
			}
		}
	}
	pass(buckets, func(k int, bucket int32) { slots[k] = 2 * bucket })
	pass(2, func(k int, positive int32) { slots[k] += 1 - positive })
	return slots
}

// SklearnRowsAt returns the rows of SklearnRows at some places, which ascend.
func SklearnRowsAt(seed uint64, d, m int, places []int) [][]float64 {
	r, rows := NewRandomState(seed), make([][]float64, len(places))
	for k := range rows {
		rows[k] = make([]float64, d+1)
	}
	var u, v float64 // a point of the disc, which gives two normal numbers
	second := false
	for i := range d {
		for j, k := 0, 0; j < m; j, second = j+1, !second {
			for found := second; !found; {
				u, v = r.sample(), r.sample()
				a, b := u+u-1, v+v-1
				square := float64(a*a) + float64(b*b)
				found = 0 < square && square < 1
			}
			if k < len(places) && places[k] == j {
				a, b, _ := polar(u, v)
				if second {
					b = a
				}
				rows[k][i] = b
				k++
			}
		}
	}
	for j, k := 0, 0; k < len(places); j++ {
		phase := r.sample()
		if places[k] == j {
			rows[k][d] = phase
			k++
		}
	}
	return rows
}
