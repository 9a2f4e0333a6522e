package change

import (
	"slices"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

// This file lets out what privacy.go has kept private, when a write asks for that.

func (w *Writer) isPublishing() bool { return w.PublishPrivate || len(w.PublishColumns) > 0 }

// publishes reports whether the write may make public a column that has been private.
func (w *Writer) publishes(column string) bool {
	return w.PublishPrivate || HasColumn(w.PublishColumns, column)
}

// ForgetPrivacy drops the inputs that have kept a source's values private against its rules, as far as
// [Options.PublishPrivate] or [Writer.PublishColumns] allows.
func (w *Writer) ForgetPrivacy(source string) error {
	if !w.isPublishing() {
		return nil
	}
	settings, err := w.Settings(source)
	if err != nil {
		return err
	}
	settings.PrivateColumns = slices.DeleteFunc(settings.PrivateColumns, w.publishes)
	if err := w.PutSettings(source, settings); err != nil || !w.PublishPrivate {
		return err
	}
	return w.DeleteRows(records.TableSecrets, records.Prefix(source))
}

// publishColumns takes the texts of [Writer.PublishColumns] out of a record's secrets, and has them count as
// public in what was stored. It reports whether the record must be built again.
func (r *round) publishColumns(record *Record, built *build.Record, stored texts) bool {
	if len(r.w.PublishColumns) == 0 {
		return false
	}
	isPublished := func(origin mapping.Origin) bool {
		return !origin.Rule.Private && HasColumn(r.w.PublishColumns, origin.Column)
	}
	in, before := built.Inputs, len(built.Inputs.Secrets)
	for _, v := range built.Values().Values {
		if !slices.ContainsFunc(v.Origins, isPublished) {
			continue
		}
		hash, hashIn := build.SecretHash(v.Label()), build.SecretHashIn(v.Property(), v.Label())
		in.Secrets = slices.DeleteFunc(in.Secrets, func(secret uint64) bool { return secret == hash || secret == hashIn })
		if stored.public != nil {
			stored.public[hash], stored.publicIn[hashIn] = true, true
			delete(stored.secretIn, hashIn)
			delete(stored.secret, hash)
		}
	}
	if len(in.Secrets) == before {
		return false
	}
	r.putSecrets(record, in.Secrets)
	return true
}
