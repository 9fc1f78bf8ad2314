package view

// contentWatcher follows up on a change within an element whose content needs special care.
type contentWatcher struct {
	*tree
	head     *headWriter
	controls *controlWriter
}

// contentChanged notes a change at or within s, which lies in the given context.
func (w *contentWatcher) contentChanged(s site, within context) {
	if within&inHead != 0 {
		w.head.changed = true
	}
	if within&inSelect == 0 {
		return
	}
	// A select forgets its value when the option for it comes, goes or changes.
	for ; s != rootSite; s = w.enclosing(s) {
		if contextOf(w.markup(s)) == inSelect {
			w.controls.checkControl(s)
			return
		}
	}
}
