package seam

import (
	"errors"
	"reflect"
)

// An OpenFunc loads an encoded plan.
type OpenFunc func(plan []byte, config Config) (App, error)

// An Opener is an OpenFunc, or a struct that embeds one. A *runtime.App is one, and joins its Go handlers and extern
// funcs to the app that it opens. The method is unexported so that it stays out of the public API.
type Opener interface {
	openFunc() *OpenFunc
}

func (f *OpenFunc) openFunc() *OpenFunc { return f }

// Open loads an encoded plan.
func Open(opener Opener, plan []byte, config Config) (App, error) {
	if reflect.ValueOf(opener).IsNil() || *opener.openFunc() == nil {
		return nil, errors.New("the app must come from runtime.New")
	}
	return (*opener.openFunc())(plan, config)
}

// Wrap makes one opener call wrapper in place of its own function, which wrapper is given.
func Wrap(opener Opener, wrapper func(open OpenFunc, plan []byte, config Config) (App, error)) {
	open := *opener.openFunc()
	*opener.openFunc() = func(plan []byte, config Config) (App, error) { return wrapper(open, plan, config) }
}
