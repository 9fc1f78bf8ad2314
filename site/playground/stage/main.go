// Stage is the binary of the frame in which the playground runs a program.
//
// Two apps share the page. The stage's own answers window.rowan, and so carries the playground's messages. The guest is the
// visitor's program: it gets the DOM, its events and the address, and nothing else.
package main

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/jsbridge"
	"github.com/rowan-ui/rowan/runtime"
)

func main() {
	app := runtime.New()
	seam.Wrap(app, func(open seam.OpenFunc, plan []byte, config seam.Config) (seam.App, error) {
		config.Store = seam.Store{}
		own, err := open(plan, config)
		if err != nil {
			return nil, err
		}
		return newStage(own, config, func(plan []byte, config seam.Config) (seam.App, error) { return seam.Open(runtime.New(), plan, config) })
	})
	jsbridge.Run(app)
}
