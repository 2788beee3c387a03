version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - exhaustive
    - gocognit
    - gochecknoinits
    - gocritic
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    gocognit:
      min-complexity: 30
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # Imports point one way: cmd, steps, fakes, reference. The first three may use harness.
    depguard:
      rules:
        reference:
          files: ["${base-path}/reference/**"]
          deny:
            - {pkg: github.com/roadworthy/roadworthy/harness, desc: reference stands alone}
            - {pkg: github.com/roadworthy/roadworthy/fakes, desc: reference stands alone}
            - {pkg: github.com/roadworthy/roadworthy/steps, desc: reference stands alone}
            - {pkg: github.com/roadworthy/roadworthy/features, desc: reference stands alone}
            - {pkg: github.com/roadworthy/roadworthy/cmd, desc: reference stands alone}
        harness:
          files: ["${base-path}/harness/**"]
          deny:
            - {pkg: github.com/roadworthy/roadworthy/reference, desc: harness knows no protocol}
            - {pkg: github.com/roadworthy/roadworthy/fakes, desc: harness knows no protocol}
            - {pkg: github.com/roadworthy/roadworthy/steps, desc: harness knows no protocol}
            - {pkg: github.com/roadworthy/roadworthy/features, desc: harness knows no protocol}
            - {pkg: github.com/roadworthy/roadworthy/cmd, desc: harness knows no protocol}
        fakes:
          files: ["${base-path}/fakes/**"]
          deny:
            - {pkg: github.com/roadworthy/roadworthy/steps, desc: fakes lie below steps}
            - {pkg: github.com/roadworthy/roadworthy/features, desc: fakes lie below steps}
            - {pkg: github.com/roadworthy/roadworthy/cmd, desc: fakes lie below steps}
        steps:
          files: ["${base-path}/steps/**"]
          deny:
            - {pkg: github.com/roadworthy/roadworthy/cmd, desc: steps lie below the command}
  exclusions:
    rules:
      # A deferred Close of something that was only read has nothing to tell.
      - {linters: [errcheck], source: '^\s*defer [\w.]+\.Close\(\)$'}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
