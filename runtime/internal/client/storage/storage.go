// Package storage keeps a tab's stored relations in the log that all the app's tabs share.
package storage

import (
	"errors"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// Storage is what the rest of an app asks of its storage. New gives the real one, and None its stand-in.
type Storage interface {
	// Open reads the log, if the program has a use for it, and then calls done. The app has yet to start.
	Open(done func())
	// PutRows puts the rows that Open has read, within the app's first transaction.
	PutRows()
	// IsNew reports whether a relation's facts or first value apply, as they do to a stored relation only once.
	IsNew(relation int) bool
	// WantsFile and PutFile are described at files.FirstFiles.
	WantsFile(relation int) bool
	PutFile(relation int, rows seam.Rows) error

	// Saved, Export and Import are described at seam.Data.
	Saved(done func(error))
	Export(done func(file []byte, err error))
	Import(file []byte, done func(error))

	// HasLog reports whether stored rows outlive the app.
	HasLog() bool
	// BeforeSwap is called before the plan is swapped, and AfterSwap within the new plan's first transaction.
	BeforeSwap()
	AfterSwap()
}

var errForeignFile = errors.New("the file holds none of this app's stored relations; is it from another app?")

// None is the storage of a program that has no stored relations.
func None(c *core.Core) Storage { return none{c} }

type none struct{ core *core.Core }

func (none) Open(done func())   { done() }
func (none) PutRows()           {}
func (none) IsNew(int) bool     { return true }
func (none) WantsFile(int) bool { return true }
func (none) HasLog() bool       { return false }
func (none) BeforeSwap()        {}
func (none) AfterSwap()         {}

func (n none) PutFile(relation int, rows seam.Rows) error {
	return n.core.DB.ReplaceRows(relation, rows)
}

func (none) Saved(done func(error)) { done(nil) }

func (none) Export(done func([]byte, error)) { done([]byte(stored.Empty), nil) }

func (none) Import(_ []byte, done func(error)) { done(errForeignFile) }
