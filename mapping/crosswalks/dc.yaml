# Simple and qualified Dublin Core, with the EDM elements that DPLA's hubs add and DSpace's qualifiers.
# Elements are matched by local name, so dc:title and dcterms:title are one.
name: dc
format: dc

fields:
  # A record from an OAI-PMH feed has its OAI identifier as its id.
  id:
    column: [about, identifier.uri, identifier, isShownAt]
  title: title
  alternative: [alternative, title.alternative]
  creator: [creator, contributor.author]
  contributor:
    column: contributor
    like: contributor*
  publisher: publisher
  rights_holder: [rightsHolder, rights.holder]

  date:
    - column: [created, date.created]
    # DSpace lists the moments at which it took an item in among the item's own dates.
    - column: date
      unless: {matches: '^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$'}
      fallback: true
    - column: [issued, date.issued]
      fallback: true
    - column: [date, dateCopyrighted, date.copyright]
      fallback: true
      take: first
  temporal:
    - column: [temporal, coverage.temporal]
    - column: coverage
      when: {matches: '^\W*(ca?\.?\s*|circa )?\d{4}|(?i)\bcentury\b'}
  place:
    - column: [spatial, coverage.spatial]
    - column: coverage
      unless: {matches: '^\W*(ca?\.?\s*|circa )?\d{4}|(?i)\bcentury\b'}

  description:
    column: [description, abstract, tableOfContents, description.abstract, description.tableOfContents]
  extent: [extent, format.extent]
  format:
    column: [format, medium, format.medium, format.mimetype]
  genre: [hasType, genre, type.genre]
  identifier:
    column: [identifier, identifier.uri]
    like: identifier*
  language: [language, language.iso]
  subject:
    column: subject
    like: subject*
  type: type

  relation:
    - column: [relation, source, hasPart, hasVersion, isVersionOf, hasFormat, isFormatOf, references, requires,
        isRequiredBy, relation.uri]
      split: none
    - column: isReferencedBy
      unless: {matches: '(?i)^https?://\S*(iiif|manifest)'}
      split: none
  replaces: replaces
  replaced_by: isReplacedBy
  rights:
    column: [rights, license, accessRights, rights.uri, rights.license]
  collection:
    - column: [isPartOf, relation.isPartOf]
    # DSpace writes the number in the series after a semicolon.
    - column: relation.isPartOfSeries
      split: "||"
      replace: {find: '\s*;.*'}

  data_provider:
    column: dataProvider
    split: none
  provider: provider
  intermediate_provider: intermediateProvider
  is_shown_at:
    - column: isShownAt
    # CONTENTdm and most others give the item's page as its last identifier.
    - column: [identifier, identifier.uri]
      when: {matches: '^https?://\S+$'}
      unless: {matches: '(?i)thumbnail|\.(jpe?g|png|gif|tiff?|jp2|pdf|mp[34])$|/viewcontent'}
      fallback: true
      take: last
    - column: about
      when: {matches: '^https?://\S+$'}
      fallback: true
  preview:
    - column: preview
    - column: [identifier, identifier.thumbnail, description, relation]
      when: {matches: '(?i)^https?://\S*thumb\S*$'}
      fallback: true
      take: first
  object:
    column: [object, isShownBy]
    take: first
  iiif_manifest:
    column: isReferencedBy
    when: {matches: '(?i)^https?://\S*(iiif|manifest)'}
    take: first
