//go:build rowan_no_patterns

package library

// patternFunctions is never called in this build. It stands in for pattern.go, because to import regexp at all would
// link that package's initialisers and their tables.
func patternFunctions() []Function { return nil }
