package verify

import (
	"cmp"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// A backend is a way to get sketchers on one back end.
type backend struct {
	name      string // "" if the sketcher does not say
	construct func(seed uint64) Sketcher
	first     Sketcher // for the spec's seed
}

// backendsOf returns the back ends that a constructor can give, fastest first.
// Generated constructors of every release choose by GODEBUG, which they read at each call.
func backendsOf(seeded func(seed uint64) Sketcher, seed uint64) []backend {
	var found []backend
	for _, setting := range []string{"", "cpu.avx512f=off", "cpu.avx2=off", "cpu.all=off"} {
		b := backend{construct: func(seed uint64) (s Sketcher) {
			withGODEBUG(setting, func() { s = seeded(seed) })
			return s
		}}
		b.first = b.construct(seed)
		b.name = runningBackend(b.first)
		if !slices.ContainsFunc(found, func(other backend) bool { return other.name == b.name }) {
			found = append(found, b)
		}
		if b.name == "" || b.name == "go" {
			break
		}
	}
	return found
}

// environment keeps checks that run in parallel from seeing each other's GODEBUG.
var environment sync.RWMutex

func withGODEBUG(setting string, work func()) {
	if setting == "" {
		environment.RLock()
		defer environment.RUnlock()
		work()
		return
	}
	environment.Lock()
	defer environment.Unlock()
	old, wasSet := os.LookupEnv("GODEBUG")
	// These calls fail only for a malformed name.
	_ = os.Setenv("GODEBUG", strings.TrimPrefix(old+","+setting, ","))
	defer func() {
		_ = os.Setenv("GODEBUG", old)
		if !wasSet {
			_ = os.Unsetenv("GODEBUG")
		}
	}()
	work()
}

// runningBackend returns the back end of a sketcher in this process, or "". It asks
// the method Backend only if it cannot see whose tables the sketcher holds.
func runningBackend(s Sketcher) string {
	named, ok := s.(interface{ Backend() string })
	if !ok {
		return ""
	}
	engine := field(reflect.ValueOf(s), "engine")
	if !field(engine, "portable").IsValid() {
		return named.Backend()
	}
	for _, name := range []string{"avx512", "avx2", "neon"} {
		tables := field(engine, name)
		if tables.IsValid() && !tables.IsZero() {
			return name
		}
	}
	return "go"
}

// field returns that of a struct or a pointer to one, or else an invalid value.
func field(v reflect.Value, name string) reflect.Value {
	v = reflect.Indirect(v)
	if v.Kind() != reflect.Struct {
		return reflect.Value{}
	}
	return v.FieldByName(name)
}

// backendName requires that Backend names the code that runs, and returns that name.
func (c checker) backendName() (string, error) {
	if !c.sketcher.has("Backend") {
		return "", nil
	}
	result, err := c.sketcher.invoke("Backend")
	got, _ := result.(string)
	if err == nil && got != cmp.Or(c.backend, got) {
		err = fmt.Errorf("the method Backend returns %q", got)
	}
	return got, err
}

// merge returns one result for each check. A failure on any back end decides it,
// and the detail names the back ends.
func merge(backends []backend, reports []Report) Report {
	if backends[0].name == "" {
		return reports[0]
	}
	merged := slices.Clone(reports[0])
	for i := range merged {
		var details []string
		names := map[string][]string{} // by detail
		for b, report := range reports {
			if i >= len(report) {
				continue
			}
			r := report[i]
			if r.Status == Failed && merged[i].Status != Failed {
				merged[i].Status, details, names = Failed, nil, map[string][]string{}
			}
			if r.Status != Failed && merged[i].Status == Failed {
				continue
			}
			if names[r.Detail] == nil {
				details = append(details, r.Detail)
			}
			names[r.Detail] = append(names[r.Detail], backends[b].name)
		}
		for n, detail := range details {
			details[n] = fmt.Sprintf("%s (on %s)", detail, strings.Join(names[detail], ", "))
		}
		merged[i].Detail = strings.Join(details, "; ")
	}
	return merged
}
