package seam

import (
	"strconv"

	"github.com/rowan-ui/rowan/internal/patch"
)

// Host is the world as an app sees it: a browser, or a native process. Callbacks run on the app's thread.
type Host interface {
	// Apply shows a commit's DOM ops. It must not keep the patch.
	Apply(*patch.Patch)
	// Report tells the developer of a fault that no caller is waiting to hear.
	Report(*Problem)

	// Now is the time in Unix milliseconds.
	Now() int64
	// ZoneOffset is how many seconds the viewer's zone lies east of UTC at an instant.
	ZoneOffset(unixMs int64) int
	// After calls f once, ms milliseconds from now, unless it is cancelled first.
	After(ms int64, f func()) (cancel func())
	// Post runs f soon on the app's thread, outside any other call, in the order posted. Unlike every other method
	// here it may be called from any goroutine, and it does not wait.
	Post(f func())

	// Navigate goes to a URL. If that stays within the app, the host then calls App.SetLocation.
	Navigate(url string)
	// ReplaceLocation is Navigate that takes the place of the present entry in the history.
	ReplaceLocation(url string)
	// Fetch makes a request and calls done once, perhaps before it returns, unless it is cancelled first.
	// A relative URL starts from the app's base. Any status is a response, not an error.
	Fetch(request Request, done func(Response, error)) (cancel func())
	// Call runs an extern func that the app's Go does not supply. The arguments and the result are one row each.
	Call(name string, args Rows) (Rows, error)
	// KeepID notes that ids have run ahead of the clock as far as id, for Config.LastID on the next start.
	KeepID(id int64)
}

// Request is an HTTP request.
type Request struct {
	Method, URL string
	Header      [][2]string
	Body        []byte
	// MaxSize, unless it is 0, makes a response of more bytes fail. The host does not read one that it knows is larger.
	MaxSize int
}

// Response is an HTTP response.
type Response struct {
	Status int
	Header [][2]string
	Body   []byte
}

// Problem is a fault at run time, with its place in the Rowan source if it has one.
type Problem struct {
	File         string
	Line, Column int
	Message      string
}

func (p *Problem) Error() string {
	if p.File == "" {
		return p.Message
	}
	return p.File + ":" + strconv.Itoa(p.Line) + ":" + strconv.Itoa(p.Column) + ": " + p.Message
}
