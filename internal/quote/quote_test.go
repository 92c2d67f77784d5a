package quote

import (
	"crypto/sha256"
	"fmt"
	"io"
	"testing"
	"unicode"
)

// The digest is what strconv.Quote gives in Go 1.22. CI also runs this with the newest Go, which knows more characters.
func TestEveryCharacterIsQuotedAsInGo122(t *testing.T) {
	hash := sha256.New()
	for r := range unicode.MaxRune + 1 {
		_, _ = io.WriteString(hash, Text(string(r)))
	}
	if got, want := fmt.Sprintf("%x", hash.Sum(nil)), "43460c814caca9055af7a71b085e6205c04368606859e4e2f15c24e6cee19a0c"; got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

func TestForTerminal(t *testing.T) {
	got := ForTerminal("é\t\x1b[31m\r\u009b\x9b\u202e\"日\"\n")
	if want := "é\t" + `\x1b[31m\r\u009b\x9b\u202e"日"` + "\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
