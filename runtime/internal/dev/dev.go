// Package dev is what development adds to an app: swapping its plan as it runs, snapshots, and the inspector. A binary
// that calls none of these methods holds none of their code.
package dev

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/client/app"
)

// App implements all of seam.App.
type App struct {
	*app.App
}

// Open is app.Open, for an app that may be swapped and inspected.
func Open(plan []byte, config seam.Config) (*App, error) {
	opened, err := app.Open(plan, config)
	if err != nil {
		return nil, err
	}
	return &App{opened}, nil
}
