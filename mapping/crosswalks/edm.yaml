# The Europeana Data Model, in RDF/XML. The reader has merged the provider's proxy into the
# ProvidedCHO, and given each reference the label, coordinates and bounds of what it refers to.
name: edm
format: edm

ignore: {path: [Agent|Concept|Place|TimeSpan, "*/aggregatedCHO", ProvidedCHO/proxyFor|proxyIn|europeanaProxy]}

fields:
  # A record from an OAI-PMH feed has its OAI identifier as its id.
  id:
    path: [ProvidedCHO/@about, Aggregation/@about, ProvidedCHO/identifier]
  # This is how Bifolium's own export marks a hidden record.
  unpublished:
    path: ProvidedCHO/accessRights
    when: {is: private}
  title:
    path: ProvidedCHO/title
  alternative:
    path: ProvidedCHO/alternative
  creator:
    path: ProvidedCHO/creator
    uri: "@resource"
  contributor:
    path: ProvidedCHO/contributor
    uri: "@resource"
  publisher:
    path: ProvidedCHO/publisher
    uri: "@resource"
  rights_holder:
    path: ProvidedCHO/rightsHolder
    uri: "@resource"

  date:
    - path: ProvidedCHO/date|created
      begin: "@begin"
      end: "@end"
    # A time span may have bounds and no label.
    - path: "ProvidedCHO/date|created[not(.)]/@begin"
      end: "@end"
    - path: ProvidedCHO/issued
      begin: "@begin"
      end: "@end"
      fallback: true
  temporal:
    - path: ProvidedCHO/temporal
      begin: "@begin"
      end: "@end"
    - path: ProvidedCHO/coverage
      when: {matches: '(?i)^\W*(ca?\.?\s*|circa |start=)?\d{4}|(th|st|nd|rd)[ -]centur|\bcentury\W*$'}
      unless: {matches: '(?i)^\d{4} .*\b(street|st|avenue|ave|road|rd|boulevard|blvd|drive|lane|broadway)\b'}
    - path: "ProvidedCHO/temporal[not(.)]/@begin"
      end: "@end"
  place:
    - path: ProvidedCHO/spatial
      uri: "@resource"
      coordinates: "@coordinates"
    - path: ProvidedCHO/coverage
      unless: {matches: '(?i)^\W*(ca?\.?\s*|circa |start=)?\d{4}|(th|st|nd|rd)[ -]centur|\bcentury\W*$'}
      uri: "@resource"
      coordinates: "@coordinates"
    - path: ProvidedCHO/coverage
      when: {matches: '(?i)^\d{4} .*\b(street|st|avenue|ave|road|rd|boulevard|blvd|drive|lane|broadway)\b'}

  description:
    path: ProvidedCHO/description|tableOfContents|abstract
  extent:
    path: ProvidedCHO/extent
  format:
    path: ProvidedCHO/format|medium
  identifier:
    path: ProvidedCHO/identifier
  language:
    path: ProvidedCHO/language
    uri: "@resource"
  subject:
    path: ProvidedCHO/subject
    uri: "@resource"
  # edm:type, with its five words, and dc:type, which is free, have one local name.
  type:
    - path: ProvidedCHO/type
      when: {is: [text, image, sound, video, 3d, still image, stillimage, moving image, movingimage, physical object,
        physicalobject, dataset, collection, interactive resource]}
    - path: ProvidedCHO/type/@resource
      when: {matches: purl.org/dc/dcmitype}
  genre:
    path: ProvidedCHO/type|hasType
    unless:
      - {is: [text, image, sound, video, 3d, still image, stillimage, moving image, movingimage, physical object,
        physicalobject, dataset, collection, interactive resource]}
      - {select: "@resource", matches: purl.org/dc/dcmitype}
    uri: "@resource"

  relation:
    path: ProvidedCHO/relation|source|hasPart|isReferencedBy|references|isVersionOf|hasVersion|isRelatedTo
    uri: "@resource"
  replaces:
    path: ProvidedCHO/replaces
    uri: "@resource"
  replaced_by:
    path: ProvidedCHO/isReplacedBy
    uri: "@resource"
  rights:
    path: ProvidedCHO|Aggregation/rights
    uri: "@resource"
  collection:
    path: ProvidedCHO/isPartOf
    uri: "@resource"

  data_provider:
    path: Aggregation/dataProvider
    uri: "@resource"
    take: first
  provider:
    path: Aggregation/provider
    uri: "@resource"
    take: first
  intermediate_provider:
    path: Aggregation/intermediateProvider
    uri: "@resource"
    take: first
  is_shown_at:
    path: Aggregation/isShownAt
    uri: "@resource"
    take: first
  # Europeana makes its thumbnails from edm:object, and edm:isShownBy is the file itself.
  preview:
    path: [Aggregation/preview, Aggregation/object, EuropeanaAggregation/preview]
    uri: "@resource"
    take: first
  object:
    path: Aggregation/isShownBy
    uri: "@resource"
    take: first
  iiif_manifest:
    path: Aggregation|WebResource/isReferencedBy/@resource
    when: {matches: '(?i)iiif|manifest'}
    take: first
