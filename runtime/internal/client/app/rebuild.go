package app

import "errors"

// rebuild replaces an engine that has panicked by one made from its committed inputs, so that the page goes on from
// before the transaction that failed. If that panics too, there is nothing left to go on from.
func (a *App) rebuild() {
	a.tx, a.open, a.journal, a.inExtern, a.broken = nil, nil, nil, false, false
	err := a.guard(func() error {
		var inputs []change
		for i := range a.program.Relations {
			if r := &a.program.Relations[i]; !r.View {
				inputs = append(inputs, change{table: r.Table, added: a.committedRows(r.Table)})
			}
		}
		states := a.keepStates()
		a.work = a.Work()
		a.adopt(a.program)
		return a.resume(states, func() error {
			return a.execute(upkeep("recovery"), func() error {
				for _, c := range inputs {
					a.apply(c)
				}
				return nil
			})
		})
	})
	if err != nil {
		a.Close()
		a.reportError(errors.New("the app has stopped, because it could not recover: " + err.Error()))
	}
}

// resume brings a new engine to life: fill gives it its rows, and then it gets its component state, its watches and a
// page drawn afresh. Watches hear nothing of this.
func (a *App) resume(states keptStates, fill func() error) error {
	watches := a.watches
	a.watches = nil
	defer func() { a.watches = watches }()
	if err := fill(); err != nil {
		return err
	}
	a.restoreStates(states)
	return a.execute(upkeep("mount"), func() error {
		a.mount()
		for _, w := range watches {
			a.retain(w)
		}
		return nil
	})
}
