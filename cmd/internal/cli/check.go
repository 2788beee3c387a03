package cli

import "github.com/spf13/cobra"

// checkCommands returns the commands that judge files.
func (a *app) checkCommands() []*cobra.Command { return nil }
