package main

import (
	"context"
	"flag"
	"runtime"
	"runtime/debug"
)

var versionCommand = command{
	name:    "version",
	summary: "Print the version of sketchgen, and of the Go that built it",
	example: "sketchgen version",
	setup: func(flags *flag.FlagSet) action {
		asJSON := jsonFlag(flags)
		return func(_ context.Context, out *output, args []string) error {
			if len(args) > 0 {
				return usageError("it takes no arguments")
			}
			version, platform := "(devel)", runtime.GOOS+"/"+runtime.GOARCH
			if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
				version = info.Main.Version
			}
			if *asJSON {
				return out.json(map[string]string{"version": version, "go": runtime.Version(), "platform": platform})
			}
			out.printf("sketchgen %s %s %s\n", version, runtime.Version(), platform)
			return nil
		}
	},
}
