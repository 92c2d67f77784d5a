package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	// cachePrefix starts the name of all that the runner puts in the cache, and may remove.
	cachePrefix = "sketcher-"
	// cacheLife is how long an unused program stays.
	cacheLife = 7 * 24 * time.Hour
)

// cacheDir returns $SKETCHGEN_CACHE, or else a folder in the user's cache.
func cacheDir() (string, error) {
	dir := os.Getenv("SKETCHGEN_CACHE")
	if dir == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return "", cacheError(err)
		}
		dir = filepath.Join(user, "sketchgen")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", cacheError(err)
	}
	return filepath.Abs(dir)
}

func cacheError(err error) error {
	return fmt.Errorf("no room to build the sketcher: %w: set SKETCHGEN_CACHE to a writable folder", err)
}

// trim removes what has not been used for a while. A failure costs only space.
func trim(cache string) {
	entries, _ := os.ReadDir(cache)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && strings.HasPrefix(entry.Name(), cachePrefix) && time.Since(info.ModTime()) > cacheLife {
			_ = os.RemoveAll(filepath.Join(cache, entry.Name()))
		}
	}
}
