package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2/z"
)

// checkTables opens each table in the caller's goroutine, where a panic can be recovered.
// Badger opens them in goroutines of its own, so a damaged one would end the process at every start.
func checkTables(options badger.Options) error {
	file, err := os.Open(filepath.Join(options.Dir, badger.ManifestFilename))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	manifest, _, err := badger.ReplayManifestFile(file, options.ExternalMagicVersion, options)
	if err != nil {
		return err
	}
	for id := range manifest.Tables {
		mapped, err := z.OpenMmapFile(table.NewFilename(id, options.Dir), os.O_RDONLY, 0)
		if err != nil {
			return err
		}
		t, err := table.OpenTable(mapped, table.Options{ChkMode: options.ChecksumVerificationMode, BlockSize: options.BlockSize})
		if err != nil {
			return err
		}
		if err := t.Close(-1); err != nil {
			return err
		}
	}
	return nil
}
