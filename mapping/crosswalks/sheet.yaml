# The default crosswalk for rows: CSV, TSV, workbooks and CONTENTdm's XML.
# It knows Bifolium's own field names, Dublin Core, and the usual headers of CollectionBuilder,
# CONTENTdm, DSpace, Hyrax, Islandora and Omeka, and of sheets laid out for MODS.
# A column called only "Notes" is left unmapped, since notes are so often for staff.
name: sheet
format: sheet

fields:
  id:
    column: [id, objectid, source identifier, record id, item id, unique id, uuid, pid, druid, item ark,
      object identifier, identifier, oai feed identifier, local identifier, handle, ark, doi,
      contentdm number, cdmid, accession number, call number, is shown at, reference url, item url, url,
      file name]
  parent:
    column: [parent, parents, parentid, parent identifier, parent ark, parent pid, parent objectid, member of]
  members:
    column: [members, children, child ids]
  order:
    column: [order, sequence, item sequence, weight, sort order, page number]
  level:
    column: [level, model, object type]
    when: {is: collection}

  title:
    - column: [title, titles, main title, main or supplied title, item title, object title, title proper,
        título, titre, titel, titolo]
    - column: "ti1:title"
      parts: ["{ti#:nonSort} ", "{.}", ": {ti#:subTitle}", ". {ti#:partNumber}", ". {ti#:partName}"]
      join: ""
    - column: [name, label, object name, caption]
      fallback: true
      take: first
  alternative:
    column: [alternative, alternative title, alternate title, alt title, other title, title alternative,
      translated title, uniform title, variant title, subtitle, "ti#:title"]
    like: [alttitle*]

  creator:
    - column: [creator, creators, author, authors, photographer, artist, maker, composer, cartographer,
        interviewee, architect, painter, sculptor, creator name, creator organisation name,
        contributor author, name creator, name author, name photographer, name artist, name architect,
        creador, autor, auteur]
    - column: creator family name
      parts: [., creator given name]
      join: ", "
    - column: "na#:namePart"
      uri: "na#:valueURI"
      when: {select: ["ro#:roleText", "ro#:roleCode"], matches: '(?i)^(creator|author|artist|photographer|composer|cartographer|interviewee|cre|aut|art|pht|cmp|ctg|ive)$'}
    - column: linked agent
      when: {matches: '^relators:(aut|cre|pht|art|cmp|ctg|ive):'}
      replace: {find: '^relators:\w+:(\w+:)?'}
  contributor:
    - column: [contributor, contributors, editor, illustrator, interviewer, translator, engraver, printer,
        performer, narrator, advisor, contributor name, contributor organisation name, contributor advisor,
        contributor editor, contributor other, name contributor, colaborador]
    - column: contributor family name
      parts: [., contributor given name]
      join: ", "
    - column: "na#:namePart"
      uri: "na#:valueURI"
      unless: {select: ["ro#:roleText", "ro#:roleCode"], matches: '(?i)^(creator|author|artist|photographer|composer|cartographer|interviewee|cre|aut|art|pht|cmp|ctg|ive)$'}
    - column: linked agent
      unless: {matches: '^relators:(aut|cre|pht|art|cmp|ctg|ive|pbl):'}
      replace: {find: '^relators:\w+:(\w+:)?'}
  publisher:
    - column: [publisher, publishers, publisher original, original publisher, publisher name,
        publisher.publisherName, "or:publisher"]
    - column: linked agent
      when: {matches: '^relators:pbl:'}
      replace: {find: '^relators:\w+:(\w+:)?'}
  rights_holder:
    column: [rights holder, copyright holder, copyright owner, rights.rightsHolder]

  date:
    - column: [date, dates, fecha, datum]
    - column: [date created, created, creation date, date creation, date original, original date,
        date of original, date of creation, date taken, edtf date created, edtf date]
      fallback: true
      bounds: [date normalized, date search]
    - column: "dt:dateCreated"
      fallback: true
      end: "dt:dateCreated2"
    - column: "dt:dateCreated2"
      fallback: true
    - column: [date issued, issued, date published, publication date, date of publication, edtf date issued,
        "dt:dateIssued"]
      fallback: true
    - column: [date start, start date, begin date, earliest date]
      end: [date end, end date, latest date]
      fallback: true
    - column: [date normalized, date search, year]
      fallback: true
      take: first
  temporal:
    - column: [temporal, temporal coverage, coverage temporal, time period, period, era, subject temporal,
        temporal subject, chronological subject]
    - column: coverage
      when: {matches: '^\W*(ca?\.?\s*|circa )?\d{4}|(?i)\bcentury\b'}

  description:
    - column: [description, descriptions, abstract, summary, description abstract, description note,
        description caption, description contents, description table of contents, table of contents,
        description or content summary, scope and content, general note, public note, "ab:abstract",
        descripción, beschreibung]
  extent:
    column: [extent, dimensions, duration, pagination, physical description, physical description extent,
      format extent, format dimensions, "ph#:extent"]
  format:
    column: [format, formats, medium, materials, format original, original format, format medium, format digital,
      digital format, file format, format mimetype, media type, mime type, imt type, physical form,
      physical description form, gauge and format, "ph#:form", "ph#:internetMediaType", formato]
  genre:
    - column: [genre, genres, genre form, form genre, type genre, aat type, has type]
    - column: "ge#:genre"
      uri: "ge#:valueURI"
  identifier:
    - column: [identifier, identifiers, local identifier, object identifier, original identifier,
        primary identifier, accession number, call number, isbn, issn, eissn, doi, ark, item ark, object ark,
        handle, oclc number, alt id local, alt identifier local, source id, "id#:identifier", identificador]
      like: [identifier*]
    - column: identifier uri
  language:
    column: [language, languages, language iso, language code, "la#:code", "la#:text", idioma, langue, sprache]

  place:
    - column: [place, places, location, spatial, spatial coverage, coverage spatial, coverage geographic,
        geographic coverage, geographic location, geographic subject, subject geographic, geographic,
        place name, based near, coordinates, geolocation, lugar, lieu, ort]
    - column: coverage
      unless: {matches: '^\W*(ca?\.?\s*|circa )?\d{4}|(?i)\bcentury\b'}
  latitude:
    column: [latitude, lat, latitud]
  longitude:
    column: [longitude, long, lon, lng, longitud]
  subject:
    - column: [subject, subjects, keyword, keywords, topic, topics, tags, name subject, "su#:p#:value",
        "sn#:p#:name", tema, materia, sujet]
      like: [subject*, "*name subject", topical subject*, lcsh*]
      # Some systems leave MARC's subfield codes, or the name of a vocabulary, in a heading.
      replace:
        - {find: ' \$[vxyz] ', with: "--"}
        - {find: '\$[a-u] '}
        - {find: '^(-- |(subject|person|corporate_body|geo_location):)'}
  type:
    - column: [type, types, resource type, type of resource, dcmi type, type dcmi, item type, type.typeOfResource,
        "ty#:typeOfResource", tipo]
    - column: object type
      unless: {is: [work, childwork, page, collection, manuscript]}
      fallback: true

  relation:
    - column: [relation, relations, related, related item, related resource, related url, see also]
    - column: [source, finding aid, finding aid url]
      split: none
  replaces:
    column: replaces
  replaced_by:
    column: [replaced by, is replaced by]
  rights:
    column: [rights, rights statement, rights statements, standardized rights, rights uri, rights url,
      rights statement uri, rights management, rights statement local, rights copyright status, copyright,
      copyright statement, copyright status, license, licence, license uri, usage rights, derechos, droits]
  collection:
    column: [collection, collections, collection name, collection title, digital collection, archival collection,
      is part of, relation is part of, part of, series title, colección]
  collection_url:
    column: [collection url, collection link]

  data_provider:
    - column: data provider
    - column: [contributing institution, holding institution, owning institution, institution, repository,
        name repository, "lo:repository"]
      split: none
      replace: {find: '\$[a-z] '}
      fallback: true
      take: first
  provider:
    column: [provider, hub]
  intermediate_provider:
    column: [intermediate provider, supporting institution]
  is_shown_at:
    - column: [is shown at, is shown at url]
    - column: [reference url, item url, viewer url, permalink, persistent url, landing page, page url, record url,
        digital collections url, official url, url, link, "lo:purl", "lo:url"]
      fallback: true
      take: first
    - column: [identifier uri, handle]
      when: {matches: '^https?://\S+$'}
      fallback: true
      take: first
  preview:
    - column: [preview, preview url]
    - column: [thumbnail, thumbnail url, thumb, image thumb]
      when: {matches: '^https?://'}
      fallback: true
      take: first
  object:
    - column: object
    - column: [object location, object url, is shown by, file url, image url, remote files]
      when: {matches: '^https?://'}
      fallback: true
      take: first
  iiif_manifest:
    column: [iiif manifest, iiif manifest url, manifest, manifest url]

  file_name:
    - column: [file name, file, files]
    - column: [contentdm file name, cdmfile]
      unless: {matches: '(?i)\.cpd$|^https?:'}
      fallback: true
  file_type:
    column: file type
  file_size:
    column: file size
  file_width:
    column: file width
  file_height:
    column: file height
  file_checksum:
    column: [file checksum, checksum]
