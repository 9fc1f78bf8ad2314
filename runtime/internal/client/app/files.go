package app

// Files that pass between the app and its visitor: a relation's rows, and all stored data at once.

import (
	"errors"
	"slices"
	"time"

	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/model/value"
)

// fileEvent is the step of download, pick_file, export_data or import_data.
func (a *App) fileEvent(event string, args []value.Value) (err error) {
	var act func()
	switch event {
	case "download":
		_, err = a.findRelation(args[0].Text)
		act = func() { a.download(args[0].Text) }
	case "pick_file":
		_, err = a.findWritable(args[0].Text)
		act = func() { a.pickFile(args[0].Text) }
	case "export_data":
		act = a.offerExport
	case "import_data":
		act = a.pickImport
	}
	if a.config.Store.Files != nil {
		a.effect(act)
	}
	return failed(event, err)
}

// CSV implements seam.Data.
func (a *App) CSV(name string) ([]byte, error) {
	rows, err := a.Rows(name)
	if err != nil {
		return nil, err
	}
	relation, err := a.findRelation(name)
	return tabular.WriteCSV(&a.program.Relations[relation], rows, &a.env), err
}

func (a *App) download(relation string) {
	file, err := a.CSV(relation)
	a.offer(relation+".csv", file, err)
}

func (a *App) offerExport() {
	now := a.host.Now()
	today := time.UnixMilli(now).UTC().Add(time.Duration(a.host.ZoneOffset(now)) * time.Second)
	a.Export(func(file []byte, err error) { a.offer("data-"+today.Format(time.DateOnly)+".json", file, err) })
}

func (a *App) offer(name string, file []byte, err error) {
	if err == nil {
		a.config.Store.Files.Download(name, file)
	}
	a.alert(err)
}

func (a *App) pickFile(relation string) {
	a.config.Store.Files.Pick(".csv,.tsv,.txt,.json,.jsonl", func(name string, data []byte, err error) {
		a.alert(a.loader.unlessShown(a.schedule(func() error {
			return a.loader.finish(&request{relation: relation, url: name}, data, err)
		})))
	})
}

func (a *App) pickImport() {
	a.config.Store.Files.Pick(".json", func(name string, data []byte, err error) {
		done := func(err error) { a.alert(failed("cannot import "+name, err)) }
		if err != nil {
			done(err)
			return
		}
		a.Import(data, done)
	})
}

// alert tells the visitor why something that they asked for did not happen.
func (a *App) alert(err error) {
	if err != nil {
		a.config.Store.Files.Alert(asProblem(err).Message)
	}
}

// Export implements seam.Data. When the log cannot be read, the file has what this tab holds.
func (a *App) Export(done func(file []byte, err error)) {
	var file []byte
	a.storage.await(&waiter{
		withImage: func(image *stored.Image) bool {
			file = image.Snapshot().Encode()
			return false
		},
		done: func(error) {
			if file == nil {
				image, err := a.imageInMemory()
				if err != nil {
					done(nil, err)
					return
				}
				file = image.Snapshot().Encode()
			}
			done(file, nil)
		},
	})
}

func (a *App) imageInMemory() (*stored.Image, error) {
	entry := &stored.Entry{LastID: a.ids.last}
	for _, i := range a.storedRelations() {
		r := &a.program.Relations[i]
		rows, err := a.Rows(r.Name)
		if err != nil {
			return nil, err
		}
		entry.Sections = append(entry.Sections, stored.Section{Name: r.Name, Shape: stored.ShapeOf(r), Put: rows})
	}
	image := &stored.Image{}
	image.Add(entry)
	return image, nil
}

// Import implements seam.Data.
func (a *App) Import(file []byte, done func(error)) {
	entry, err := a.readExport(file)
	switch {
	case err != nil:
		done(err)
	case a.config.Store.Log == nil:
		done(a.importIntoMemory(entry))
	default:
		// The rows arrive as another tab's would: by reading what has been written.
		a.storage.await(&waiter{
			withImage: func(image *stored.Image) bool {
				image.Overwrite(entry)
				return true
			},
			done: func(err error) {
				if err != nil {
					done(err)
				} else {
					a.storage.await(&waiter{mustRead: true, done: done})
				}
			},
		})
	}
}

func (a *App) readExport(file []byte) (*stored.Entry, error) {
	text, err := tabular.Decode(file)
	if err != nil {
		return nil, err
	}
	entry, err := stored.Decode(text)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(entry.Sections, func(s stored.Section) bool { return a.storedRelation(s.Name) != nil }) {
		return nil, errors.New("the file holds none of this app's stored relations; is it from another app?")
	}
	return entry, nil
}

func (a *App) importIntoMemory(entry *stored.Entry) error {
	image, err := a.imageInMemory()
	if err != nil {
		return err
	}
	image.Overwrite(entry)
	a.storage.raiseIDs(entry)
	return a.submit(&transaction{cause: "import", system: true, body: func() error { return a.storage.putImage(image) }})
}
