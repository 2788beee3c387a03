module simonvetterpeer

go 1.26

require github.com/simonvetter/modbus v1.6.4

require (
	github.com/goburrow/serial v0.1.0 // indirect
	go.bug.st/serial v1.8.0 // indirect
	golang.org/x/sys v0.43.0 // indirect
)

// The client opens serial ports through a module that this project does without. The
// folder holds our own adapter for the three names that it uses. This is a module apart
// because a replacement in the main one would break "go install".
replace github.com/goburrow/serial => ./serial
