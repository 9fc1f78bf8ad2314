package main

import (
	"encoding/base64"
	"errors"
	"slices"
	"strings"

	"github.com/rowan-ui/rowan/internal/patch"
	"github.com/rowan-ui/rowan/internal/seam"
)

// reportDelay gathers a burst of transactions into one report. It is in milliseconds.
const reportDelay = 30

type opener func(plan []byte, config seam.Config) (seam.App, error)

// A stage is its own app to the loader, but passes the page's events to its guest.
type stage struct {
	seam.App

	open   opener
	config seam.Config

	guest     seam.App // nil until the first program comes
	inspector seam.Inspector
	chosen    int // the transaction to report on, or 0 for the latest
	fault     seam.Rows
	reportDue bool
}

func newStage(own seam.App, config seam.Config, open opener) (*stage, error) {
	s := &stage{App: own, open: open, config: config}
	s.config.Host = guestHost{config.Host, s}
	_, playErr := own.On("play", func(args seam.Rows) {
		plan, _ := args.Next()
		s.fault = nil
		if err := s.play(plan.Text); err != nil {
			s.fail(err)
		}
	})
	_, inspectErr := own.On("inspect", func(args seam.Rows) {
		transaction, _ := args.Next()
		s.chosen = int(transaction.Int)
		s.reportSoon()
	})
	return s, errors.Join(playErr, inspectErr)
}

// play starts the first program, and swaps each later one in.
func (s *stage) play(encoded string) error {
	plan, err := base64.StdEncoding.DecodeString(encoded)
	switch {
	case err != nil:
		return err
	case s.guest != nil:
		return s.guest.Swap(plan)
	}
	guest, err := s.open(plan, s.config)
	if err != nil {
		return err
	}
	s.guest, s.inspector = guest, guest.Inspect(s.reportSoon)
	guest.Start(func() {})
	return nil
}

func (s *stage) fail(err error) {
	s.fault = seam.Rows(nil).AppendRow(seam.Text(err.Error()))
	s.reportSoon()
}

func (s *stage) reportSoon() {
	if s.reportDue {
		return
	}
	s.reportDue = true
	s.config.Host.After(reportDelay, func() {
		s.reportDue = false
		if err := s.Transact(s.report); err != nil {
			println(err.Error())
		}
	})
}

// report fills those of the inspector's relations that the stage's own app has, for main.ts to pass on.
func (s *stage) report() (err error) {
	tables, declared := append(s.history(), seam.Table{Name: "fault", Rows: s.fault}), s.Schema().Relations
	for _, table := range tables {
		name := "report." + table.Name
		if slices.ContainsFunc(declared, func(r seam.Relation) bool { return r.Name == name }) {
			err = errors.Join(err, s.Replace(name, table.Rows))
		}
	}
	return errors.Join(err, s.Emit("reported", seam.Rows(nil).EndRow()))
}

func (s *stage) history() []seam.Table {
	if s.inspector == nil {
		return nil
	}
	question := seam.Question{Pane: "history", Transaction: s.chosen}
	for _, table := range s.inspector.Report(seam.Question{}) {
		if table.Name == "timeline" && len(table.Rows) > 0 {
			timeline, _ := table.Rows.NextRow(nil)
			if first, last := int(timeline[0].Int), int(timeline[2].Int); s.chosen <= first || s.chosen > last {
				question.Transaction = last
			}
		}
	}
	return s.inspector.Report(question)
}

func (s *stage) Dispatch(event patch.Event) {
	if s.guest != nil {
		s.guest.Dispatch(event)
	}
}

func (s *stage) SetLocation(location seam.Location) {
	if s.guest != nil {
		s.guest.SetLocation(location)
	}
}

// guestHost is the browser, less everything that reaches beyond the frame.
type guestHost struct {
	seam.Host
	stage *stage
}

func (h guestHost) Report(problem *seam.Problem) { h.stage.fail(problem) }

func (guestHost) Fetch(_ seam.Request, done func(seam.Response, error)) (cancel func()) {
	done(seam.Response{}, errors.New("a program in the playground cannot fetch"))
	return func() {}
}

func (guestHost) Call(string, seam.Rows) (seam.Rows, error) {
	return nil, errors.New("a program in the playground has no Go or JavaScript to supply it")
}

func (guestHost) KeepID(int64) {}

func (h guestHost) Navigate(url string) { h.goOnStage(url, h.Host.Navigate) }

func (h guestHost) ReplaceLocation(url string) { h.goOnStage(url, h.Host.ReplaceLocation) }

func (h guestHost) goOnStage(url string, navigate func(url string)) {
	if staysOnStage(url) {
		navigate(url)
	} else {
		h.stage.fail(errors.New("a program in the playground can navigate only to its own paths, such as /about"))
	}
}

// staysOnStage refuses each spelling that a browser would resolve to another host, or to a folder further up.
func staysOnStage(url string) bool {
	path := strings.ToLower(url[:strings.IndexAny(url+"#", "?#")])
	isOdd := strings.ContainsFunc(path, func(r rune) bool { return r <= ' ' || r == '\\' }) ||
		strings.Contains(path, "//") || strings.Contains(strings.ReplaceAll(path, "%2e", "."), "..")
	return path == "" || path[0] == '/' && !isOdd
}
