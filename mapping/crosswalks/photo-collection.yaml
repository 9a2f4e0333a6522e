# The four fields of a small photograph collection, by their term names or their labels.
name: photo-collection
extends: default
format: sheet

fields:
  creator:
    column: Creator
    vocabulary: lcnaf
  date:
    column: [Date, Date Created]
  collection:
    column: [DPLA Collection, DPLA Collections]
    split: ";"
