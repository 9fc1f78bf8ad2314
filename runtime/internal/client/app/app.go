// Package app runs a program: it turns events and outside writes into transactions on the engine, and hands what they
// changed to the view, the watches and storage.
//
// An App belongs to one thread. It does one task at a time, and whatever is raised meanwhile waits in a queue.
package app

import (
	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/client/view"
	"github.com/rowan-ui/rowan/runtime/internal/engine"
	"github.com/rowan-ui/rowan/runtime/internal/model/library"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// App implements seam.App.
type App struct {
	config seam.Config
	host   seam.Host
	env    library.Env

	instance
	storage *storage
	history *history
	loader  *loader

	queue
	tx       *transaction // the one under way
	open     *transaction // the one that outside writes join, within Transact
	steps    stepper
	journal  *journal // notes writes while they may have to be taken back
	inExtern bool
	broken   bool // a panic has left the engine in an unknown state
	closed   bool

	session   int64
	ids       ids
	seeds     random
	location  seam.Location
	timers    []timer
	watches   []*watch
	listeners []*listener

	restore func() error // stands in for the first rows and start()
	tracer  tracer
	work    seam.Work
}

// An instance is all that is replaced when the plan is swapped or the engine rebuilt.
type instance struct {
	program   *plan.Program
	engine    *engine.Engine
	view      *view.View // nil until Main is mounted
	relations map[string]int
	events    map[string]int
	blocks    blockTree
}

// Open loads an encoded plan. Nothing runs until Start.
func Open(encoded []byte, config seam.Config) (*App, error) {
	program, err := decodePlan(encoded)
	if err != nil {
		return nil, err
	}
	a := &App{config: config, host: config.Host, location: config.Location, seeds: random(config.Seed)}
	a.env.Offset = a.host.ZoneOffset
	a.ids = newIDs(config.Lane, config.LastID)
	a.session = a.ids.next(a.host.Now())
	a.adopt(program)
	a.storage, a.history, a.loader = newStorage(a), newHistory(a), newLoader(a)
	return a, nil
}

// adopt makes an empty engine for program.
func (a *App) adopt(program *plan.Program) {
	a.program, a.view, a.broken = program, nil, false
	a.engine = engine.New(program, engine.Host{
		Library: &a.env, Extern: a.callExtern, Now: a.now, Fresh: a.fresh, Random: a.random,
	})
	a.blocks = newBlockTree(program)
	a.relations, a.events = map[string]int{}, map[string]int{}
	for i := range program.Relations {
		if r := &program.Relations[i]; !r.Unread {
			addName(a.relations, r.Name, i, r.Builtin)
		}
	}
	for i := range program.Events {
		addName(a.events, program.Events[i].Name, i, program.Events[i].Builtin)
	}
}

// addName lets an app's own names shadow the built-in ones.
func addName(names map[string]int, name string, index int, builtin bool) {
	if _, taken := names[name]; !taken || !builtin {
		names[name] = index
	}
}

// Close implements seam.App.
func (a *App) Close() {
	a.closed = true
	a.waiting, a.notices = nil, nil
	a.keepTimers(nil)
}

// Work implements seam.App.
func (a *App) Work() seam.Work {
	work := a.work
	work.Rows += a.engine.Work.Rows
	work.Calls += a.engine.Work.Calls
	return work
}

func (a *App) table(id plan.TableID) *engine.Table { return a.engine.Table(id) }

// unpack turns words into values, which outlive a commit.
func (a *App) unpack(types []value.Type, words []value.Word) []value.Value {
	values := make([]value.Value, len(words))
	for i, w := range words {
		values[i] = a.engine.Strings.Unpack(types[i%len(types)], w)
	}
	return values
}

func (a *App) pack(values []value.Value) []value.Word {
	words := make([]value.Word, len(values))
	for i, v := range values {
		words[i] = a.engine.Strings.Pack(v)
	}
	return words
}
