# Judges a firmware simulator, and shows the scenarios in the pipeline's test report.
conformance:
  image: golang:1.26
  script:
    - go install github.com/roadworthy/roadworthy/cmd/roadworthy@latest
    - roadworthy mock itc3 --listen tcp://:5020 > device.log & # put your own simulator here
    - timeout 30 sh -c 'until grep -q listening device.log; do sleep 0.1; done'
    - roadworthy run itc3 --target tcp://127.0.0.1:5020 --allow disruptive --quick
  artifacts:
    when: always
    expose_as: conformance summary
    paths: [roadworthy-report/summary.md, roadworthy-report/report.html]
    reports:
      junit: roadworthy-report/junit.xml
