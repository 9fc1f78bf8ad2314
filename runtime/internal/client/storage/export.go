package storage

import (
	"slices"

	"github.com/rowan-ui/rowan/runtime/internal/codec/stored"
	"github.com/rowan-ui/rowan/runtime/internal/codec/tabular"
	"github.com/rowan-ui/rowan/runtime/internal/core"
)

// Export implements seam.Data. When the log cannot be read, the file has what this tab holds.
func (s *logged) Export(done func(file []byte, err error)) {
	var file []byte
	s.await(&waiter{
		withImage: func(image *stored.Image) bool {
			file = exportOf(image)
			return false
		},
		done: func(error) {
			if file == nil {
				image, err := s.imageInMemory()
				if err != nil {
					done(nil, err)
					return
				}
				file = exportOf(image)
			}
			done(file, nil)
		},
	})
}

// exportOf leaves out the notes, which mean nothing to another log.
func exportOf(image *stored.Image) []byte {
	snapshot := image.Snapshot()
	snapshot.Notes = nil
	return snapshot.Encode()
}

func (s *logged) imageInMemory() (*stored.Image, error) {
	entry := &stored.Entry{LastID: s.core.IDs.Last()}
	for _, i := range storedRelations(s.core.DB) {
		r := &s.core.DB.Program.Relations[i]
		rows, err := s.core.Rows(r.Name)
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
func (s *logged) Import(file []byte, done func(error)) {
	entry, err := s.readExport(file)
	switch {
	case err != nil:
		done(err)
	case s.store.Log == nil:
		done(s.importIntoMemory(entry))
	default:
		// The rows arrive as another tab's would: by reading what has been written.
		s.await(&waiter{
			withImage: func(image *stored.Image) bool {
				image.Overwrite(entry)
				return true
			},
			done: func(err error) {
				if err != nil {
					done(err)
				} else {
					s.Saved(done)
				}
			},
		})
	}
}

func (s *logged) readExport(file []byte) (*stored.Entry, error) {
	text, err := tabular.Decode(file)
	if err != nil {
		return nil, err
	}
	entry, err := stored.Decode(text)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(entry.Sections, func(section stored.Section) bool { return s.storedRelation(section.Name) != nil }) {
		return nil, errForeignFile
	}
	return entry, nil
}

func (s *logged) importIntoMemory(entry *stored.Entry) error {
	image, err := s.imageInMemory()
	if err != nil {
		return err
	}
	image.Overwrite(entry)
	s.raiseIDs(entry)
	return s.core.Submit(&core.Transaction{Cause: "import", System: true}, func() error { return s.putImage(image) })
}
