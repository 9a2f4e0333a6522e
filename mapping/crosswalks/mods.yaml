# MODS 3. Paths start at the record, so what a relatedItem says is never taken for the record's own.
# Under "mets" is what a METS document around the record says of it.
name: mods
format: mods

# Roles are read in choosing between creator, contributor and publisher.
ignore: {path: [name/role, mets/label|whole|owner|page, "recordInfo[recordOrigin='Exported from Bifolium']/recordOrigin"]}

fields:
  # A record from an OAI-PMH feed has its OAI identifier as its id.
  id:
    path: [recordInfo/recordIdentifier, "identifier[@type='local']", identifier, location/url]
  # This is how Bifolium's own export marks a hidden record.
  unpublished:
    path: "recordInfo/recordInfoNote[@type='visibility']"
    when: {is: private}

  title:
    - path: "titleInfo[not(@type or @otherType='alternative'|'alternate')]"
      parts: ["{nonSort} ", title, ": {subTitle}", ". {partNumber}", ". {partName}"]
      join: ""
      replace: {find: '^(\pL{1,2}[''’]) |^[:.] |([^.][:.]|[.]{3})[:.]( )', with: $1$2$3}
    - path: titleInfo
      parts: ["{nonSort} ", title, ": {subTitle}", ". {partNumber}", ". {partName}"]
      join: ""
      replace: {find: '^(\pL{1,2}[''’]) |^[:.] |([^.][:.]|[.]{3})[:.]( )', with: $1$2$3}
      fallback: true
      take: first
    # The schema forbids both, but they are plain enough.
    - path: ["titleInfo[not(*)]", title]
      fallback: true
      take: first
    - path: mets/label
      fallback: true
  alternative:
    path: "titleInfo[@type or @otherType='alternative'|'alternate']"
    parts: ["{nonSort} ", title, ": {subTitle}", ". {partNumber}", ". {partName}"]
    join: ""
    replace: {find: '^(\pL{1,2}[''’]) |^[:.] |([^.][:.]|[.]{3})[:.]( )', with: $1$2$3}

  # A role is a word, a relator's code or its URI. A name with no role is taken as a creator.
  creator:
    - path: name
      when:
        select: [role/roleTerm, role/roleTerm/@valueURI]
        matches: '(?i)(^|/relators/)(creator|cre|author|aut|photographer|pht|artist|art|composer|cmp|cartographer|ctg|interviewee|ive|architect|arc)([.,]*|\.html)$'
      parts: ["namePart[not(@type)]", "namePart[@type='family']", "namePart[@type='given']", "namePart[@type='termsOfAddress']",
        "namePart[@type='date']", ".[not(namePart)]/displayForm"]
      join: ", "
      replace: [{find: ',\s*,', with: ","}, {find: '(\p{Ll}{4}\.), (\pL)', with: $1 $2}]
      uri: "@valueURI"
    - path: "name[not(role/roleTerm or role/roleTerm/@valueURI)]"
      parts: ["namePart[not(@type)]", "namePart[@type='family']", "namePart[@type='given']", "namePart[@type='termsOfAddress']",
        "namePart[@type='date']", ".[not(namePart)]/displayForm"]
      join: ", "
      replace: [{find: ',\s*,', with: ","}, {find: '(\p{Ll}{4}\.), (\pL)', with: $1 $2}]
      uri: "@valueURI"
  contributor:
    - path: "name[role/roleTerm or role/roleTerm/@valueURI]"
      unless:
        select: [role/roleTerm, role/roleTerm/@valueURI]
        matches: '(?i)(^|/relators/)(creator|cre|author|aut|photographer|pht|artist|art|composer|cmp|cartographer|ctg|interviewee|ive|architect|arc|publisher|pbl|copyright holder|cph|repository|rps)([.,]*|\.html)$'
      parts: ["namePart[not(@type)]", "namePart[@type='family']", "namePart[@type='given']", "namePart[@type='termsOfAddress']",
        "namePart[@type='date']", ".[not(namePart)]/displayForm"]
      join: ", "
      replace: [{find: ',\s*,', with: ","}, {find: '(\p{Ll}{4}\.), (\pL)', with: $1 $2}]
      uri: "@valueURI"
  # An originInfo may tell of the scanning, and so name neither the publisher nor the date.
  publisher:
    - path: originInfo/publisher
      unless: "..[@eventType='digitization'|'digitisation' or (../originInfo[2] and not(dateIssued|dateCreated) and (dateCaptured or edition='[Electronic ed.]'))]"
      punctuation: trim
      uri: ["@valueURI", "../@valueURI"]
    - path: "originInfo[not(@eventType='digitization'|'digitisation')]/agent/namePart"
      punctuation: trim
      uri: ["@valueURI", "../@valueURI"]
    - path: name/namePart
      when: {select: [../role/roleTerm, ../role/roleTerm/@valueURI], matches: '(?i)(^|/relators/)(publisher|pbl)([.,]*|\.html)$'}
      punctuation: trim
      uri: ["@valueURI", "../@valueURI"]
  rights_holder:
    - path: name/namePart
      when: {select: [../role/roleTerm, ../role/roleTerm/@valueURI], matches: '(?i)(^|/relators/)(copyright holder|cph)([.,]*|\.html)$'}
      uri: "../@valueURI"
    - path: accessCondition/copyright/rights.holder/name

  date:
    - path: "originInfo[not(@eventType='digitization'|'digitisation')]/dateCreated[not(@point)]"
      begin: "../dateCreated[@point='start']"
      end: "../dateCreated[@point='end']"
      qualifier: "@qualifier"
      punctuation: trim
    - path: "originInfo[not(@eventType='digitization'|'digitisation')]/dateCreated[@point='start']"
      end: "../dateCreated[@point='end']"
      qualifier: "@qualifier"
      fallback: true
    - path: "originInfo[not(@eventType='digitization'|'digitisation')]/dateIssued[not(@point)]"
      begin: "../dateIssued[@point='start']"
      end: "../dateIssued[@point='end']"
      qualifier: "@qualifier"
      punctuation: trim
      fallback: true
    - path: "originInfo[not(@eventType='digitization'|'digitisation')]/dateIssued[@point='start']"
      end: "../dateIssued[@point='end']"
      qualifier: "@qualifier"
      fallback: true
    - path: ["originInfo/dateOther|copyrightDate[not(@point='end')]", part/date]
      qualifier: "@qualifier"
      fallback: true
      take: first
    # The record of a scan may date only what was scanned.
    - path: "relatedItem[@type='original']/originInfo/dateCreated|dateIssued[not(@point='end')]"
      end: ".[@point='start']/../dateCreated|dateIssued[@point='end']"
      qualifier: "@qualifier"
      punctuation: trim
      fallback: true
      take: first
    - path: "originInfo/dateCreated|dateIssued[@point='end']"
      template: not after {.}
      fallback: true
      take: first
  temporal:
    path: "subject/temporal[not(@point='end')]"
    end: ".[@point='start']/../temporal[@point='end']"

  description:
    path: [abstract, tableOfContents, "note[not(@type) and not(@displayLabel)]", "note[@type='content'|'general'|'biographical/historical']"]
  extent:
    - path: "physicalDescription/extent[not(@unit)]"
    - path: "physicalDescription/extent[@unit]"
      when: {matches: '\pL'}
    - path: "physicalDescription/extent[@unit]"
      unless: {matches: '\pL'}
      template: "{.} {@unit}"
  format:
    path: [physicalDescription/form, physicalDescription/internetMediaType]
  genre:
    path: ["genre[not(@type='dct' or @authority='dct'|'dcmitype')]", subject/genre]
    uri: "@valueURI"
  type:
    path: [typeOfResource, "genre[@type='dct' or @authority='dct'|'dcmitype']"]
  identifier:
    path: ["identifier[not(@invalid='yes')]", location/shelfLocator]
  language:
    - path: "language/languageTerm[@type='code']"
    - path: "language[not(languageTerm[@type='code'])]/languageTerm"
    - path: "language[not(*)]"

  subject:
    path: "subject[topic or name or titleInfo or occupation]"
    parts: ["{name[not(namePart[@type='family'] and namePart[@type='given'])]/namePart}",
      "{name[not(namePart[@type='date'])]/namePart[@type='family']}, {name/namePart[@type='given']}",
      "{name/namePart[@type='family']}, {name/namePart[@type='given']}, {name/namePart[@type='date']}", "{titleInfo/title}", topic|geographic|temporal|genre|occupation]
    join: "--"
    replace: {find: ',\s*,', with: ","}
    uri: ["@valueURI", ".[not(*[2])]/*/@valueURI"]
  place:
    - path: subject/geographic
      uri: ["@valueURI", "..[not(*[2])]/@valueURI"]
      coordinates: "..[not(geographic[2])]/cartographics/coordinates"
    - path: subject/hierarchicalGeographic
      parts: "*"
      join: "--"
      uri: ["@valueURI", "../@valueURI"]
      coordinates: ../cartographics/coordinates
    - path: "subject[not(geographic|hierarchicalGeographic)]/cartographics/coordinates"
      when: {matches: '^\(?[-+NS]?\s*\d+\.\d+\s*[NS]?\s*,\s*[-+EW]?\s*\d+\.\d+\s*[EW]?\)?$'}

  collection:
    - path: "relatedItem[@type='series'|'host']/titleInfo[1]"
      parts: ["{nonSort} ", title, ": {subTitle}"]
      join: ""
      replace: {find: '^(\pL{1,2}[''’]) |^[:.] |([^.][:.]|[.]{3})[:.]( )', with: $1$2$3}
      uri: ["../location/url[1]", "../@href"]
    - path: mets/whole
      fallback: true
  relation:
    - path: "relatedItem[not(@type='series'|'host'|'preceding'|'succeeding' or @otherType='page or part')]/titleInfo/title"
    - path: "relatedItem[not(@type='series'|'host'|'preceding'|'succeeding' or @otherType='page or part')]/location/url"
    - path: "relatedItem[not(@type='series'|'host')]/@href"
  replaces:
    path: "relatedItem[@type='preceding']/titleInfo/title"
  replaced_by:
    path: "relatedItem[@type='succeeding']/titleInfo/title"
  rights:
    path: "accessCondition[not(copyright)]"
    uri: ["@href", "@valueURI"]

  # Only the label tells these notes from others of their types, which may be meant for staff.
  provider:
    path: "note[@type='provider' and @displayLabel='Provider']"
    uri: "@href"
  intermediate_provider:
    path: "note[@type='admin' and @displayLabel='Intermediate provider']"
    uri: "@href"
  data_provider:
    - path: "note[@type='ownership' and @displayLabel='Data provider']"
      uri: "@href"
    - path: ["note[@type='ownership']", "location/physicalLocation[@type='repository' or not(@type)]",
        "name[role/roleTerm='repository'|'rps']/namePart",
        "name[role/roleTerm='http://id.loc.gov/vocabulary/relators/rps' or role/roleTerm/@valueURI='http://id.loc.gov/vocabulary/relators/rps']/namePart", recordInfo/recordContentSource]
      unless:
        - {matches: '^[a-zA-Z-]{2,5}$|^[A-Z]{1,4}-[\w:/-]{1,11}$'}    # A library's code,
        - {matches: '(?i)\b(box|folder|shelf|drawer|cabinet|carton|reel|vol|mss?|series)\b[ .#]*\w?\d|^\S*\d\S*( \S*\d\S*)*$|^\S{1,6}( \S{1,6})?( \S*\d\S*)+$'}    # or a shelf mark.
      fallback: true
      take: first
    - path: "location/physicalLocation[@authority]/@displayLabel"
      fallback: true
      take: first
    - path: mets/owner
      fallback: true
      take: first
  is_shown_at:
    - path: ["location/url[@usage='primary'|'primary display']", "location/url[@access='object in context']"]
      take: first
    - path: ["location/url[not(@access or @note='IIIF manifest'|'iiif-manifest'|'thumbnail' or @displayLabel='thumbnail')]", "identifier[@type='uri'|'hdl'|'handle'|'purl'|'ark']"]
      when: {matches: '^https?://'}
      unless: {matches: '(?i)thumbnail|\.(jpe?g|png|gif|tiff?|jp2|pdf|mp[34]|wav|m4[av]|mov|avi|ogg|webm|flac|aiff?|docx?|zip)([?#]|$)|/(viewcontent|datastream/|bitstreams?/|files/(original|fullsize)/|manifest(\.json)?$)'}
      fallback: true
      take: first
    - path: mets/page
      fallback: true
  preview:
    - path: ["location/url[@access='preview']", "location/url[@note='thumbnail' or @displayLabel='thumbnail']"]
      take: first
    # CONTENTdm and Islandora serve a thumbnail at an address that follows from the page's.
    - path: [location/url, identifier]
      when: {matches: '^https?://\S+/((cdm/\w+|digital)/collection/\w+/id/\d+|islandora/object/[^/?#]+/?$)'}
      replace:
        - {find: '/(cdm/\w+|digital)/(collection/\w+/id/\d+).*', with: /utils/getthumbnail/$2}
        - {find: '(/islandora/object/[^/]+)/?$', with: $1/datastream/TN/view}
      fallback: true
      take: first
    - path: mets/preview
      fallback: true
  object:
    - path: "location/url[@access='raw object']"
      take: first
    - path: mets/object
      fallback: true
  iiif_manifest:
    path: "location/url[@note='IIIF manifest'|'iiif-manifest']"
    take: first
  file_name:
    path: [mets/file/name, extension/File/filename]
  file_type:
    path: [mets/file/type, extension/File/hasMimeType]
  file_size:
    path: extension/File/fileSize
  file_width:
    path: extension/File/width
  file_height:
    path: extension/File/height
  file_checksum:
    path: extension/File/hasMessageDigest
