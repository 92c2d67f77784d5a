version: "2"

linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nilerr, revive, unconvert, unparam, wastedassign]
  settings:
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: indent-error-flow
        - name: unused-parameter
        - name: error-strings
    staticcheck:
      dot-import-whitelist: [github.com/dave/jennifer/jen]
  exclusions:
    # The gallery is what users get, so it is linted like the rest.
    generated: disable

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
