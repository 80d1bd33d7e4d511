version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    errcheck:
      exclude-functions:
        # Closing what was only read, and printing progress, leave nothing to recover.
        - (io.ReadCloser).Close
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: error-return
        - name: error-naming
        - name: indent-error-flow
        - name: unreachable-code
        - name: unused-parameter
        - name: var-naming

formatters:
  enable:
    - goimports
  settings:
    goimports:
      local-prefixes:
        - example.com/augmatch

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
