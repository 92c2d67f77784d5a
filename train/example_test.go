package train_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sketchgen/sketchgen/train"
)

func ExampleTable() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	table := []byte("id,hour,day,shop\n")
	for i := range 96 {
		hour, day, shop := i%24, []string{"weekday", "sunday"}[i/24%2], "closed"
		if day == "weekday" && hour >= 8 && hour < 20 {
			shop = "open"
		}
		table = fmt.Appendf(table, "%d,%d,%s,%s\n", i, hour, day, shop)
	}
	path := filepath.Join(dir, "hours.csv")
	if err := os.WriteFile(path, table, 0o600); err != nil {
		log.Fatal(err)
	}

	r, err := train.Table(context.Background(), path, train.Options{Data: train.Data{Label: "shop"}})
	if err == nil {
		err = r.Save(filepath.Join(dir, "hours.yaml")) // for sketchgen gen
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Classes, r.LeftOut)
	fmt.Println("over 90% right:", r.Score > 0.9)
	_ = os.RemoveAll(dir)
	// Output:
	// [closed open] [{id looks like an id}]
	// over 90% right: true
}
