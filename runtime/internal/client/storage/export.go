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
			file = image.Snapshot().Encode()
			return false
		},
		done: func(error) {
			if file == nil {
				image, err := s.imageInMemory()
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

func (s *logged) imageInMemory() (*stored.Image, error) {
	entry := &stored.Entry{LastID: s.core.IDs.Last()}
	for _, i := range s.storedRelations() {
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
					s.await(&waiter{mustRead: true, done: done})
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
