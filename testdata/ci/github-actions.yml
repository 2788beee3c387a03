# Judges a firmware simulator on every push, and publishes the results.
name: conformance
on: [push, pull_request]
jobs:
  itc3:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: stable}
      - run: go install github.com/roadworthy/roadworthy/cmd/roadworthy@latest
      - name: Start the device (put your own simulator here)
        run: |
          roadworthy mock itc3 --listen tcp://:5020 > device.log &
          timeout 30 sh -c 'until grep -q listening device.log; do sleep 0.1; done'
      - run: roadworthy run itc3 --target tcp://127.0.0.1:5020 --allow disruptive --quick
      - name: Publish the summary
        if: always()
        run: cat roadworthy-report/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Publish junit.xml and the other reports
        if: always()
        uses: actions/upload-artifact@v4
        with: {name: conformance, path: roadworthy-report}
