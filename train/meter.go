package train

import "time"

// A meter follows the work, and shows the phase with the time that the rest may take.
type meter struct {
	show              func(phase string, left time.Duration)
	phase             string
	started, deadline time.Time
	done, planned     float64
	end               time.Time // as it looked when work was last added
}

func (m *meter) plan(work float64, deadline time.Time) {
	m.planned, m.started, m.deadline = work, time.Now(), deadline
	m.add(0)
}

func (m *meter) begin(phase string) {
	m.phase = phase
	m.tick(0)
}

// add counts work that is done.
func (m *meter) add(work float64) {
	m.done += work
	m.planned = max(m.planned, 1.05*m.done)
	// Small trials are slow for their work, so the speed so far is tempered by a usual one.
	const weight, toTime = 15, 3 // seconds; seconds to build the model
	speed := (m.done + usualSpeed*weight) / (time.Since(m.started).Seconds() + weight)
	m.end = time.Now().Add(time.Duration(((m.planned-m.done)/speed + toTime) * float64(time.Second)))
	if !m.deadline.IsZero() && m.deadline.Before(m.end) {
		m.end = m.deadline
	}
	m.tick(0)
}

// skipTo says that a share of all work is done, as the rest of what was planned is not needed.
func (m *meter) skipTo(share float64) {
	m.planned = m.done / share
	m.add(0)
}

// tick shows the phase again, from within a piece of work.
func (m *meter) tick(float64) {
	if m.phase != "" {
		m.show(m.phase, max(time.Second, time.Until(m.end)))
	}
}
