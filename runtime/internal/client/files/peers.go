package files

import "github.com/rowan-ui/rowan/internal/seam"

// Peers is the part that makes a program's other requests. It gives a load its headers, and its place in their order.
type Peers interface {
	// Track is called for each load from a URL, within the transaction that asks for it. It may call cancel after that
	// has committed, and the load must then put no rows.
	Track(relation, url string, cancel func()) Tracked
	// CancelLoads ends the loads of a relation, which a file from elsewhere is about to fill.
	CancelLoads(relation string)
}

// Tracked is one load, as Peers follows it.
type Tracked interface {
	// Header gives the HTTP headers, once the transaction has committed.
	Header() [][2]string
	// Fill calls put, within the transaction that puts the file's rows, and keeps the rows of later requests.
	Fill(put func() error) error
	// Fail is called in a task, after the load has failed. The status is 0 if no answer came. It reports whether the
	// program has dealt with the failure.
	Fail(response seam.Response) (handled bool)
}

// untracked is a load that has no peers.
type untracked struct{}

func (untracked) Header() [][2]string         { return nil }
func (untracked) Fill(put func() error) error { return put() }
func (untracked) Fail(seam.Response) bool     { return false }

func (f *Files) track(r *request) Tracked {
	if f.Peers == nil {
		return untracked{}
	}
	return f.Peers.Track(r.relation, r.url, func() {
		if f.latest[r.relation] == r {
			f.supersede(r.relation)
		}
	})
}

// localFile stands for a file that comes from the visitor or from JavaScript, and so wins over the loads under way.
func (f *Files) localFile(relation, name string) *request {
	if f.Peers != nil {
		f.Peers.CancelLoads(relation)
	}
	return &request{relation: relation, url: name, tracked: untracked{}}
}
