// Package example makes up a small table to try sketchgen on.
package example

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Churn returns a CSV file of made-up customers, and whether each has left. It has what
// real tables do: an id, categories, true and false, gaps, a long tail and a column of noise.
func Churn(rows int, seed uint64) []byte {
	random := rand.New(rand.NewPCG(seed, 0xc0ffee))
	table := []byte("id,age,region,plan,monthly spend,support calls,autopay,shoe size,left\n")
	for i := range rows {
		age, spend := 18+random.IntN(60), math.Exp(3.5+0.8*random.NormFloat64())
		region := []string{"north", "south", "east", "west"}[random.IntN(4)]
		plan := []string{"basic", "basic", "plus", "pro"}[random.IntN(4)]
		calls, autopay := int(2*random.ExpFloat64()), random.IntN(5) < 2

		// The young and the old leave, and so do those who spend too little or too much for their plan.
		suitable := map[string]float64{"basic": 20, "plus": 40, "pro": 80}[plan]
		logit := math.Pow(float64(age-48)/14, 2) + 2*math.Pow(math.Log(spend/suitable), 2) - 4.5
		if calls > 3 {
			logit += 3
		}
		if autopay {
			logit -= 1.5
		}
		left := "no"
		if random.Float64()*(1+math.Exp(-2*logit)) < 1 {
			left = "yes"
		}
		table = fmt.Appendf(table, "C%05d,%s,%s,%s,%s,%d,%v,%d,%s\n", i+1, orGap(random, fmt.Sprint(age)), orGap(random, region), plan,
			orGap(random, fmt.Sprintf("%.2f", spend)), calls, autopay, 36+random.IntN(11), left)
	}
	return table
}

func orGap(random *rand.Rand, cell string) string {
	if random.IntN(30) == 0 {
		return ""
	}
	return cell
}
