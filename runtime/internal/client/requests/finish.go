package requests

import (
	"strconv"

	"github.com/rowan-ui/rowan/internal/seam"
	"github.com/rowan-ui/rowan/runtime/internal/core"
	"github.com/rowan-ui/rowan/runtime/internal/model/plan"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// finish takes in the outcome of a request. It runs within a task, and gives the error that the program has not dealt with.
func (r *Requests) finish(x *exchange, response seam.Response, err error) error {
	if x.ended {
		return nil
	}
	answer := &reply{Response: response}
	isSuccess := err == nil && response.Status >= 200 && response.Status <= 299
	if isSuccess {
		if err = r.succeed(x, answer); err == nil {
			return nil
		}
	} else if err == nil {
		err = fault("the request failed with status " + strconv.Itoa(response.Status))
	}
	handled := r.fail(x, answer, err)
	// An else cannot tell why the rows of a good reply did not fit, so that is for the developer to hear in any case.
	if handled && !isSuccess || x.isLoad && !r.core.DB.Builtin("load_error").Unread {
		return nil
	}
	return core.ProblemAt(x.pos, x.Method+" "+x.URL+": "+err.Error())
}

func (x *exchange) cause() string { return "reply to " + x.Method + " " + x.URL }

// succeed writes the reply's rows and runs the event after then. The server has done its part by now, so a fault in that
// event is reported and does not cost the rows.
func (r *Requests) succeed(x *exchange, answer *reply) error {
	batches, err := r.read(x, answer.Body)
	if err != nil {
		return err
	}
	commit := func(then *call) error {
		return r.core.Execute(&core.Transaction{Cause: x.cause()}, func() error {
			r.end(x)
			if err := r.write(x, batches); err != nil {
				return err
			}
			_, err := answer.run(r.core, then)
			return err
		})
	}
	if err = commit(x.then); err == nil || x.then == nil {
		return err
	}
	if alone := commit(nil); alone != nil {
		return alone
	}
	r.core.Report(err)
	return nil
}

// fail runs the event after else, and then request_failed. It reports whether either had a handler for this failure.
// A load's cause goes to load_error, unless it is nil.
func (r *Requests) fail(x *exchange, answer *reply, cause error) (handled bool) {
	c := r.core
	x.fill = fill{}
	end := func() error {
		if r.end(x); x.isLoad && cause != nil && !c.Tx().Replaying {
			x.eachRelation(func(name string) {
				c.DB.SetBuiltin("load_error", value.OfString(name), value.OfString(x.URL+": "+core.ForVisitor(cause)))
			})
		}
		return nil
	}
	if x.plain && !c.DB.Program.UsesRequests() {
		r.remove(x) // package files has shown all that there is to show
		return false
	}
	everyFailure := &call{plan.RequestFailed, true, seam.Rows{}.AppendRow(seam.Integer(int64(answer.Status)), seam.Text(x.URL))}
	err := c.Execute(&core.Transaction{Cause: x.cause()}, func() (err error) {
		_ = end()
		handled, err = answer.run(c, x.otherwise, everyFailure)
		return err
	})
	if err != nil {
		c.Report(err)
		c.Report(c.Execute(core.Upkeep(x.cause()), end))
	}
	return (handled || x.otherwise != nil) && err == nil
}
