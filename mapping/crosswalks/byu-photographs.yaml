# Brigham Young University's CONTENTdm dictionary for photographs. Each column goes to its
# Dublin Core element; one that has none gets a property under byu:.
name: byu-photographs
extends: default
format: sheet
prefixes:
  byu: "urn:bifolium:byu-photographs#"

fields:
  title: Title
  creator: {column: Photographer, vocabulary: lcnaf}
  contributor: Contractor
  publisher:
    - Publisher Original
    - {column: Publisher Digital, searchable: false}
  description:
    - Description
    - Edition
    - {column: Physical Description, searchable: false}
    - Medium
    - {column: Dimensions, searchable: false}

  date:
    - {column: Date Original, bounds: Date Search}
    - {column: Date Search, fallback: true}
  byu:dateSearch: {column: Date Search, split: ";"}
  # Under dc:date, the day of scanning would be taken for the photograph's own.
  dcterms:date: Date Digital

  place:
    - Place
    - {column: Coverage, split: none, searchable: false}
  byu:accuracy: {column: Accuracy, "on": place, searchable: false}
  byu:coverage: {column: Coverage, split: none, searchable: false}

  subject:
    - {column: [Subject, Personal Names], vocabulary: [lcsh, lcnaf]}
    - {column: [Topics, Geographic Place Names], vocabulary: lcsh}
    - Keywords
    - {column: Genre, vocabulary: [tgm, lcgft]}
  genre: {column: Genre, vocabulary: [tgm, lcgft]}

  collection:
    column: [Relation (Collection), Collection]
  rdfs:seeAlso: {column: Link to Finding Aid, kind: url, searchable: false}
  dc:source:
    column: [Holding Institution, Owning Institution, Holding Institution (Owning Institution)]
    searchable: false
  data_provider:
    column: [Holding Institution, Owning Institution, Holding Institution (Owning Institution)]
    split: none
    fallback: true
    searchable: false
  rights:
    - {column: [Patron Usage Instructions, Copyright Status/Owner], searchable: false}
    - {column: Access Level, private: true, searchable: false}

  type: {column: Type, searchable: false}
  format:
    column: [Format, Format (Format.use), Format.use]
    searchable: false
  dcterms:format:
    column: [Digitization Specifications, Digitization Specifications (Format.creation), Format.creation]
    searchable: false

  identifier:
    - Call Number
    - Identifier
    - {column: File name, searchable: false}
  byu:boxFolderItem: Box folder item
  byu:condition: Condition

  byu:metadataContributor: {column: Contributor Metadata Entry, private: true, searchable: false}
  byu:metadataEntryDate: {column: Metadata Entry Date, private: true, searchable: false}
  byu:metadataEntryTool: {column: Metadata Entry Tool, private: true, searchable: false}
  byu:refresh: {column: Refresh, private: true}

  # CONTENTdm fills these in, and leaves it to the library to hide them. Only the name of a
  # member of staff is hidden here.
  file_name: {column: File name, searchable: false}
  file_size: {column: File size, searchable: false}
  file_height: {column: Height, searchable: false}
  file_width: {column: Width, searchable: false}
  file_type: {column: Media type, searchable: false}
  file_checksum: {column: Checksum, searchable: false}
  byu:colorSpace: {column: Color space, "on": file, searchable: false}
  byu:userName: {column: User name, "on": file, private: true, searchable: false}
