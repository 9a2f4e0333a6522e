# The columns of the Plains to Peaks Collective's guidelines, where their names or their
# vocabularies are not the default crosswalk's.
name: ppc
extends: default
format: sheet

fields:
  date:
    column: Date Created (Original)
  creator:
    column: Creator
    vocabulary: lcnaf
  contributor:
    column: Contributor
    vocabulary: lcnaf
  publisher:
    column: [Publisher, Publisher (original)]
    vocabulary: lcnaf
  place:
    column: Place
    vocabulary: [lcnaf, lcsh]
  subject:
    column: Subject
    vocabulary: [lcsh, tgm, lcnaf]
  data_provider:
    column: [Data Provider, Data Provider (Contributing Institution)]
  intermediate_provider:
    column: [Intermediate Provider, Intermediate Provider (Supporting Institution)]
  is_shown_at:
    column: Is Shown At (URL)
  iiif_manifest:
    column: IIIF Manifest (master image urls for image retrieval)
