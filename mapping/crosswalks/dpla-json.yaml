# DPLA's JSON, as its API and its bulk files have it now and had it before: most values may be a
# string or an object, alone or in an array.
name: dpla-json
format: dpla-json

# DPLA's own housekeeping.
ignore: {path: admin|aggregatedCHO|ingestDate|ingestType|ingestionSequence|originalRecord|score|_rev}

fields:
  id:
    path: [id, _id, "@id", identifier, isShownAt]
  # This is how Bifolium's own export marks a hidden record.
  unpublished:
    path: visibility
    when: {is: private}
  title:
    path: sourceResource/title
  alternative:
    path: sourceResource/alternative|alternateTitle
  creator:
    path: ["sourceResource/creator[not(*)]", sourceResource/creator/name]
    uri: ../exactMatch
  contributor:
    path: ["sourceResource/contributor[not(*)]", sourceResource/contributor/name]
    uri: ../exactMatch
  publisher:
    path: ["sourceResource/publisher[not(*)]", sourceResource/publisher/name]
    uri: ../exactMatch
  rights_holder:
    path: ["sourceResource/rightsHolder[not(*)]", sourceResource/rightsHolder/name]
    uri: ../exactMatch

  date:
    - path: "sourceResource/date[not(*)]"
    - path: sourceResource/date/displayDate
      begin: ../begin|start
      end: ../end
    - path: "sourceResource/date[not(displayDate)]/begin|start"
      end: ../end
  temporal:
    - path: "sourceResource/temporal[not(*)]"
    - path: sourceResource/temporal/displayDate
      begin: ../begin|start
      end: ../end
    - path: "sourceResource/temporal[not(displayDate)]/begin|start"
      end: ../end

  description:
    path: sourceResource/description
  extent:
    path: sourceResource/extent
  format:
    path: sourceResource/format
  genre:
    path: ["sourceResource/genre|specType[not(*)]", sourceResource/genre/name]
  identifier:
    path: sourceResource/identifier
  language:
    - path: ["sourceResource/language[not(*)]", "sourceResource/language[not(name)]/iso639_3|iso_639_3"]
    - path: sourceResource/language/name
      uri: ../iso639_3|iso_639_3
  place:
    - path: "sourceResource/spatial[not(*)]"
    - path: sourceResource/spatial/name
      uri: ../exactMatch
      coordinates: ../coordinates
    - path: "sourceResource/spatial[not(name)]"
      parts: [city, county, state, country]
      join: ", "
      coordinates: coordinates
    - path: "sourceResource/spatial[not(name|city|county|state|country)]/coordinates"
  dpla:city:
    path: "sourceResource/spatial[name]/city"
    on: place
  dpla:county:
    path: "sourceResource/spatial[name]/county"
    on: place
  dpla:state:
    path: "sourceResource/spatial[name]/state"
    on: place
  dpla:country:
    path: "sourceResource/spatial[name]/country"
    on: place
  subject:
    path: ["sourceResource/subject[not(*)]", sourceResource/subject/name]
    uri: ../exactMatch
  type:
    path: sourceResource/type

  relation:
    path: sourceResource/relation
  replaces:
    path: sourceResource/replaces
  replaced_by:
    path: sourceResource/isReplacedBy|replacedBy
  rights:
    path: [sourceResource/rights, rights, edmRights, hasView/edmRights]
    uri: "@id"
  collection:
    - path: "sourceResource/collection[not(*)]"
    - path: sourceResource/collection/title
      uri: ../isShownAt
  dc:description:
    path: sourceResource/collection/description
    on: collection

  data_provider:
    path: ["dataProvider[not(*)]", dataProvider/name]
    uri: ../exactMatch
  provider:
    path: ["provider[not(*)]", provider/name]
    uri: ../exactMatch
  intermediate_provider:
    path: ["intermediateProvider[not(*)]", intermediateProvider/name]
  is_shown_at:
    path: isShownAt
    uri: "@id"
    take: first
  # DPLA's "object" is the thumbnail.
  preview:
    path: object|preview
    uri: "@id"
    take: first
  object:
    path: [mediaMaster, hasView/@id]
    take: first
  iiif_manifest:
    path: iiifManifest
    take: first
