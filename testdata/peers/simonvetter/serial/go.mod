module github.com/goburrow/serial

go 1.26

require go.bug.st/serial v1.8.0
