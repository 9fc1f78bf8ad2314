// Package components holds the standard components, which an app brings in with `import "rowan/components"`.
//
// They are written in Rowan. NAME.css styles the components of NAME.rowan, and is bundled only into the apps that use
// one of them; style.css holds what they share. The folder internal has the parts that apps cannot name, and their styles.
package components

import "embed"

// Files holds the components' sources and styles.
//
//go:embed *.rowan *.css internal
var Files embed.FS
