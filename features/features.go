// Package features holds the scenarios and the requirement catalogue of every suite, a folder each.
package features

import "embed"

// Files is those folders.
//
//go:embed */*.feature */requirements.yaml
var Files embed.FS
