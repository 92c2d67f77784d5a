package folder

import (
	"go/build"
	"os"
	"regexp"
	"strings"
)

var tagsFlag = regexp.MustCompile(`(?:^|\s)--?tags=(\S*)`)

// builtHere reports whether the go command builds a file on this machine.
func builtHere(dir, file string) bool {
	context := build.Default
	for _, match := range tagsFlag.FindAllStringSubmatch(os.Getenv("GOFLAGS"), -1) {
		context.BuildTags = strings.Split(match[1], ",")
	}
	built, _ := context.MatchFile(dir, file) // Nor does it build a file that it cannot read.
	return built
}

// builtSomewhere reports whether the go command builds a file for some system,
// without being given a tag. Such a file has to share the sketcher's package.
func builtSomewhere(dir, file string) bool {
	const (
		systems    = "linux darwin windows aix android dragonfly freebsd illumos ios js netbsd openbsd plan9 solaris wasip1"
		processors = "amd64 arm64 386 arm loong64 mips mips64 mips64le mipsle ppc64 ppc64le riscv64 s390x wasm"
	)
	context := build.Default
	for _, context.GOOS = range strings.Fields(systems) {
		for _, context.GOARCH = range strings.Fields(processors) {
			for _, context.CgoEnabled = range []bool{false, true} {
				built, _ := context.MatchFile(dir, file)
				if built {
					return true
				}
			}
		}
	}
	return false
}
