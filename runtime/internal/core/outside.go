package core

import (
	"errors"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
)

// The reads and writes that JavaScript and Go make. Each is described at seam.App.

// Emit implements seam.App.
func (c *Core) Emit(name string, args seam.Rows) error {
	if _, err := c.DB.FindEvent(name); err != nil {
		return c.reject(err)
	}
	action := Action{Verb: Emit, Name: name, Rows: args}
	if count, err := args.Count(); err != nil || count != 1 {
		return c.reject(Prefix(action.String(), seam.ErrDamaged))
	}
	return c.write(action)
}

// Insert implements seam.App. Of two rows with one key, the later stays.
func (c *Core) Insert(name string, rows seam.Rows) error { return c.writeRows(Insert, name, rows) }

// Delete implements seam.App.
func (c *Core) Delete(name string, keys seam.Rows) error { return c.writeRows(Delete, name, keys) }

// Replace implements seam.App.
func (c *Core) Replace(name string, rows seam.Rows) error { return c.writeRows(Replace, name, rows) }

func (c *Core) writeRows(verb Verb, name string, rows seam.Rows) error {
	if _, err := c.DB.FindWritable(name); err != nil {
		return c.reject(err)
	}
	return c.write(Action{Verb: verb, Name: name, Rows: rows})
}

// write runs one outside write: as a transaction of its own, or as part of the one that Transact has open.
func (c *Core) write(action Action) error {
	tx := c.open
	switch {
	case tx == nil || c.inExtern && tx == c.tx:
		return c.submitActions(&Transaction{Cause: action.String(), Intent: Intent{Actions: []Action{action}}})
	case tx.failure != nil:
	case tx == c.tx:
		tx.failure = c.guard(func() error { return c.Do(action) })
	default:
		tx.Actions = append(tx.Actions, action)
	}
	return tx.failure
}

// reject fails an outside write before it starts, and with it any transaction that it is part of.
func (c *Core) reject(err error) error {
	if c.open != nil && c.open.failure == nil {
		c.open.failure = err
	}
	return err
}

// Transact implements seam.App.
func (c *Core) Transact(body func() error) error {
	if c.open != nil && !c.inExtern {
		if err := Attempt(body); err != nil {
			return c.reject(err)
		}
		return c.open.failure
	}
	tx := &Transaction{Cause: "transact"}
	gather := func() error {
		outer := c.open
		c.open = tx
		err := Attempt(body)
		c.open = outer
		if err != nil {
			return err
		}
		return tx.failure
	}
	if !c.Loop.mustWait() {
		return c.Loop.Schedule(func() error { return c.execute(tx, gather) })
	}
	// The body must run before Transact returns, but the actions that it gathers can wait their turn.
	if err := gather(); err != nil {
		return err
	}
	return c.submitActions(tx)
}

var errReadInExtern = errors.New("an extern func must be pure, and cannot read rows")

// Rows implements seam.App.
func (c *Core) Rows(name string) (rows seam.Rows, err error) {
	relation, err := c.DB.FindRelation(name)
	switch {
	case err != nil:
		return nil, err
	case c.inExtern:
		return nil, errReadInExtern
	case c.broken:
		return nil, errors.New("the app is recovering from an internal error")
	}
	read := func() error {
		if err := c.DB.Propagate(); err != nil {
			return c.reject(err)
		}
		rows, err = c.read(c.DB.Program.Relations[relation].Table)
		return err
	}
	if c.Loop.mustWait() {
		err = c.guard(read)
		return rows, err
	}
	err = c.Loop.Schedule(read)
	return rows, err
}

// read gives all the rows of a table by key, after Propagate.
func (c *Core) read(id plan.TableID) (rows seam.Rows, err error) {
	if err := c.DB.Engine.Read(id, func(t *engine.Table) { rows = c.DB.encodeInOrder(id, t.Sorted()) }); err != nil {
		return nil, AsProblem(err)
	}
	if c.tx == nil {
		c.ReportProblems(c.DB.Engine.Problems())
	}
	return rows, nil
}
