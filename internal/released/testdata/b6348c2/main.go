// A user's program, written against the code that the release generated.
package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
)

func table(path string) [][]string {
	f, err := os.Open(path)
	if err != nil {
		panic(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		panic(err)
	}
	return rows
}

func number(cell string) float64 {
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func main() {
	open, sales, exported, points := NewOpen(), NewSales(), NewExported(), NewPoints()
	fmt.Println(open.Classes(), sales.Noise())
	for _, fingerprint := range []string{open.Fingerprint(), sales.Fingerprint(), exported.Fingerprint(), points.Fingerprint()} {
		fmt.Println("fingerprint:" + fingerprint)
	}
	for _, row := range table("later.csv")[1:] {
		area, age := number(row[1]), number(row[2])

		var x [OpenInputDim]float32
		var chances [OpenTargets]float32
		open.Prepare(&x, &OpenRow{Kind: row[0], FloorArea: float32(area), Age: float32(age)})
		open.Probabilities(&chances, &x)

		var mean, variance [SalesTargets]float32
		sales.Prepare(&x, &SalesRow{row[0], float32(area), float32(age)})
		sales.Predict(&mean, &x)
		sales.Variance(&variance, &x)

		var wide [ExportedInputDim]float64
		var y [ExportedTargets]float64
		exported.Prepare(&wide, &ExportedRow{FloorArea: area, Age: age})
		exported.Predict(&y, &wide)
		fmt.Println(open.Classify(&x), chances, mean, variance, y)
	}

	file, err := os.ReadFile("points.codes.npy")
	if err != nil {
		panic(err)
	}
	stored := file[128:]
	for i, row := range table("points.csv") {
		var x [PointsInputDim]float32
		for k, cell := range row {
			x[k] = float32(number(cell))
		}
		var code [PointsCodeSize]byte
		var q PointsQuery
		points.Encode(&code, &x)
		points.Query(&q, &x)
		nearest, distances := make([]int, 2), make([]float32, 2)
		n, err := q.Nearest(nearest, distances, stored)
		fmt.Println(n, err, nearest, distances, q.Distance(&code), points.CodeDistance(&code, (*[PointsCodeSize]byte)(stored[i*PointsCodeSize:])))
	}
}
