package templates_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/sketchgen/sketchgen/templates"
)

func ExampleRender() {
	text, err := templates.Render("other.go", map[string]any{
		"Header": "", "Package": "features", "Private": "quad", "Constraint": "purego", "Entries": []any{},
		"Gathers": false, "Comparisons": []any{}, "Units": []any{}, "Portable": map[string]string{"Type": "quadGo", "New": "quadNewGo"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(text[strings.LastIndex(string(text), "func"):]))
	// Output: func quadBackends() []string { return []string{"go"} }
}
