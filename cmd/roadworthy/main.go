// Roadworthy tests whether traffic controllers and roadside devices keep to their
// specifications, and stands in for them. Run it with --help for its commands.
package main

import (
	"os"

	"github.com/roadworthy/roadworthy/cmd/internal/cli"
)

func main() { os.Exit(cli.Main()) }
