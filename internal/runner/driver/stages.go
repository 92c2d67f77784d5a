package driver

import (
	"math"
	"time"
)

// stages holds the time of each routine of an instrumented sketcher, since the last request for it.
var stages struct {
	names       []string
	nanoseconds []float64
}

// Alone runs one call of a routine over and over, and adds its best time to the routine's.
func Alone(name string, call func()) {
	best := math.Inf(1)
	for range 5 {
		best = min(best, nanoseconds(20*time.Microsecond, func(n int) {
			for range n {
				call()
			}
		}))
	}
	stages.names, stages.nanoseconds = append(stages.names, name), append(stages.nanoseconds, best)
}

func takeStages() Response {
	r := Response{Texts: stages.names, Numbers: stages.nanoseconds}
	stages.names, stages.nanoseconds = nil, nil
	return r
}
