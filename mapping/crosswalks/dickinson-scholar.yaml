# The elements of Dickinson Scholar. Title, Description and Language need no rule of their own.
name: dickinson-scholar
extends: default

tables:
  # The DCMI type of each resource type is model-labelled.
  types:
    Article: Text
    Audio: Sound
    Book: Text
    Capstone Project: Text
    Conference Proceeding: Text
    Dissertation: Text
    Journal: Text
    Map or Cartographic Material: Still Image
    Masters Thesis: Text
    Other: ""
    Part of Book: Text
    Poster: Still Image
    Presentation: Text
    Project: ""
    Report: Text
    Research Paper: Text
    Software or Program Code: Software
    Video: Moving Image

fields:
  creator:
    column: Creator
    format: sheet
    vocabulary: lcnaf
  subject:
    column: [Keyword, Keywords]
  rights:
    column: Rights Statement
    split: [";", "|"]
    lookup: {unknown: In Copyright}
  genre:
    column: Resource Type
  type:
    column: Resource Type
    lookup: types
  dcterms:license:
    column: [License, Licence]
    kind: rights
    split: [";", "|"]
  date:
    column: Date Created
    format: sheet
  skos:editorialNote:
    column: [Administrative Notes, Administrative Note, Admin Notes, Admin Note]
    private: true
