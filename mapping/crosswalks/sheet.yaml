# The default crosswalk for rows: CSV, TSV, workbooks and CONTENTdm's XML.
# It knows Bifolium's own field names, Dublin Core, and the usual headers of CollectionBuilder,
# ArchivesSpace, AtoM, CONTENTdm, Digital Commons, DSpace, Hyrax, Islandora, Omeka, PastPerfect and Zotero, of
# sheets laid out for EAD, MARC or MODS, and the commonest in other European languages.
# CONTENTdm's nicknames cut a field's name to six letters.
# A column called only "Notes" is left unmapped, since notes are so often for staff.
# Islandora's "field_" columns put a vocabulary's name before a term, or give only the term's number.
name: sheet
format: sheet

fields:
  id:
    column: [id, objectid, source identifier, record id, item id, unique id, uuid, pid, druid, item ark,
      object identifier, identifier, oai feed identifier, local identifier, handle, ark, doi,
      contentdm number, cdmid, dmrecord, accession number, call number, is shown at, reference url, item url, url,
      file name, "o:id", context key, ref id, legacy id, component id, object number, catalog number, catalogue number,
      inventory number, reference code, item number, photo number, photo no, image number, image id, photo id, key,
      "001", inventarnummer, signatur, cote, identifiant, identificador, item uri, calc url, source id]
  parent:
    - column: [parent, parents, parentid, parent identifier, parent ark, parent pid, parent objectid, member of]
    # Omeka's import sheets.
    - column: item identifier
      when: {select: resource type, is: media}
    - column: collection identifier
      when: {select: resource type, is: item}
  members:
    column: [members, children, child ids]
  order:
    column: [order, sequence, item sequence, weight, sort order, page number]
  level:
    - column: [level, model, object type]
      when: {is: collection}
    - column: resource type
      when: {is: item set}
      value: collection
    # In an archive, whatever is above an item is a collection of items.
    - column: [level, level of description, description level]
      when: {matches: '(?i)^(sub[ -]?)*(fonds|collection|series|files?|record ?(group|grp)|grp|group|class|accession|box|folder)$'}
      value: collection
  unpublished:
    - column: [public, is public, "o:is_public", publish, ancestor publish, webinclude]
      when: {is: ["0", "false", "f", "no", "n"]}
    - column: published
      when: {is: ["0", "false", "no", unpublished]}
    - column: [visibility, publication status]
      when: {is: [private, restricted, draft, unpublished, authenticated, registered, institution]}
    - column: visibility
      when: {is: embargo}
      unless: embargo release date
    # Hyrax's leases, and embargoes that do not end in the open, hide a record for a time that has no field here.
    - column: [visibility during lease, visibility after lease, visibility after embargo]
      when: {is: [private, restricted, authenticated]}
    - column: [security tag, security descriptor]
      when: {is: [closed, private, restricted]}
    - column: [suppress, suppressed, has unpublished ancestor]
      when: {is: ["1", "true", "yes", "y"]}
    # Bifolium's own sheets mark the rows of hidden records, and of deleted ones.
    - column: bifolium hidden
      unless: {select: bifolium hidden, is: "no"}
  deleted:
    - column: bifolium deleted
    - path: "@deleted"
      when: {is: "true"}
    # Hyrax's importer removes the records that are marked so.
    - column: delete
      when: {is: "true"}
  embargo:
    - column: [embargo release date, embargo date, embargo until, embargoed until, embargo end, embargo end date, embargo expiry,
        embargo expiry date, embargo lift date, embargo terms, date embargo, restricted until, closed until]
    - column: [embargo, embargoed]
      fallback: true

  title:
    - column: [title, titles, main title, main or supplied title, item title, object title, title proper,
        título, titre, titel, titolo, títol, tytuł, název, tittel, otsikko, teitl, название, заглавие, τίτλος, タイトル, 题名, 題名,
        标题, 標題, 제목, العنوان, כותר, unittitle, "o:title", titleInfo/title, mods/titleInfo/title, title info, "245", 245$a, 245$a$b]
    - column: "Dublin Core:Title"
      split: "^^"
    - column: "ti1:title"
      parts: ["{ti#:nonSort} ", "{.}", ": {ti#:subTitle}", ". {ti#:partNumber}", ". {ti#:partName}"]
      join: ""
    - column: ["title (*)", title main, primary title, full title, display title, supplied title, devised title, original title,
        resource title, record title, work title, document title, book title, article title, thesis title, image title,
        photo title, photograph title, map title, video title, interview title, artwork title]
      like: [title of *, titleInfo title *, "245$a *"]
      fallback: true
      take: first
    # A unit of an archive may be known by its date alone.
    - column: [date expression, "date# expression", date begin, "date# begin"]
      when: {select: [EAD ID, "EAD ID (*)"]}
      fallback: true
      take: first
    - column: [name, label, item name, object name, objname, caption, headline]
      fallback: true
      take: first
  alternative:
    column: [alternative, alternative title, alternate title, alt title, other title, title alternative,
      translated title, uniform title, variant title, subtitle, "ti#:title"]
    like: [alttitle*]

  creator:
    - column: [creator, creators, author, authors, photographer, artist, maker, composer, cartographer,
        interviewee, architect, painter, sculptor, creator name, creators name, creator organisation name,
        creato, contributor author, name creator, name author, name photographer, name artist, name architect,
        creador, autor, autores, auteur, auteurs, autore, créateur, criador, urheber, verfasser, fotograf, fotógrafo, photographe,
        "author# name", artist name, photographer name, creator/author, author/creator, creator/photographer, artist/maker,
        phtgrapher, origination, event actors, 100$a, 110$a]
    - column: "author# institution"
      when: {select: "author# is corporate", is: ["true", "1"]}
      unless: "author# lname"
      split: none
    - column: ["agent# header string", "people agent header #", "corporate agent header string #", "family agent# header string"]
      when: {select: ["agent# role", "people agent role #", "corporate agent role #", "family agent# role"], is: creator}
    - column: ["agent/creator# header string", corporate agent/creator header string, family agent/creator header string]
    - column: ["author# lname", "author# last name"]
      parts: [., ", {author# fname}", ", {author# first name}", " {author# mname}", " {author# middle name}", ", {author# suffix}"]
      join: ""
      split: none
    - column: creator family name
      parts: [., creator given name]
      join: ", "
    - column: "na#:namePart"
      uri: "na#:valueURI"
      when: {select: ["ro#:roleText", "ro#:roleCode"], matches: '(?i)^(creator|author|artist|photographer|composer|cartographer|interviewee|cre|aut|art|pht|cmp|ctg|ive)$'}
    - column: linked agent
      when: {matches: '^relators:(aut|cre|pht|art|cmp|ctg|ive):'}
      unless: {matches: '^relators:\w+:\d+$'}
      replace: {find: '^relators:\w+:(\w+:)?'}
  contributor:
    - column: [contributor, contributors, editor, illustrator, interviewer, translator, engraver, printer,
        performer, narrator, advisor, contributor name, contributor organisation name,
        name contributor, colaborador, contributeur, mitwirkende, 700$a, 710$a,
        contributor advisor, contributor editor, contributor illustrator, contributor committee member, contributor other, contri]
    - column: contributor family name
      parts: [., contributor given name]
      join: ", "
    - column: "na#:namePart"
      uri: "na#:valueURI"
      unless: {select: ["ro#:roleText", "ro#:roleCode"], matches: '(?i)^(creator|author|artist|photographer|composer|cartographer|interviewee|cre|aut|art|pht|cmp|ctg|ive)$'}
    - column: linked agent
      unless: {matches: '^relators:(aut|cre|pht|art|cmp|ctg|ive|pbl):|^relators:\w+:\d+$'}
      replace: {find: '^relators:\w+:(\w+:)?'}
  publisher:
    - column: [publisher, publishers, publisher original, original publisher, publisher name,
        publisher.publisherName, "or:publisher", originInfo/publisher, 260$b, 264$b, verlag, éditeur, editora, editore, uitgever, publis]
    - column: linked agent
      when: {matches: '^relators:pbl:'}
      unless: {matches: '^relators:\w+:\d+$'}
      replace: {find: '^relators:\w+:(\w+:)?'}
  rights_holder:
    column: [rights holder, copyright holder, copyright owner, rights.rightsHolder]

  date:
    - column: [date, dates, fecha, datum, datierung, datering, date de création, fecha de creación, unitdate, date expression, event dates,
        display date, date.displayDate, date range]
    - column: [date created, created, creation date, date creation, date original, original date,
        date of original, date of creation, date taken, edtf date created, edtf date, date created (original), date made, date of photograph,
        photo date, date of item, item date, interview date, date of interview, originInfo/dateCreated]
      unless: {matches: 'T\d\d:\d\d:\d\d\.\d{3}'}    # Only a database knows the millisecond.
      fallback: true
      bounds: [date normalized, date search]
    - column: "dt:dateCreated"
      fallback: true
      end: "dt:dateCreated2"
    - column: "dt:dateCreated2"
      fallback: true
    - column: [date issued, issued, date published, publication date, date of publication, edtf date issued,
        "dt:dateIssued", originInfo/dateIssued, issue date, pub date, 260$c, 264$c]
      fallback: true
    - column: [date edtf, date created edtf, date issued edtf]
      fallback: true
    - column: [date start, start date, begin date, earliest date, early date, date begin, event start dates, start year, begin year]
      end: [date end, end date, latest date, late date, event end dates, end year]
      fallback: true
    - column: "date# expression"
      begin: "date# begin"
      end: "date# end"
      qualifier: "date# certainty"
      fallback: true
    - column: "date# begin"
      end: "date# end"
      qualifier: "date# certainty"
      fallback: true
    - column: [date normalized, date search, year, publication year, year published, year created, jahr, année, año, ano, anno, jaar,
        date copyrighted, date copyright, copyright date]
      fallback: true
      take: first
    # In Portuguese, Italian and Polish "data" is a date.
    - column: data
      when: {matches: '^.{0,20}\b(1\d|20)\d\d\b.{0,12}$'}
      fallback: true
  temporal:
    - column: [temporal, temporal coverage, coverage temporal, time period, period, era, subject temporal,
        temporal subject, chronological subject]
    - column: field_temporal_subject
      unless: {matches: '^\d{1,3}$'}
      replace: {find: '^[a-z_]+:([^/ ])', with: $1}
    - column: coverage
      when: {matches: '(?i)^\W*(ca?\.?\s*|circa |start=)?\d{4}|(th|st|nd|rd)[ -]centur|\bcentury\W*$'}
      unless: {matches: '(?i)^\d{4} .*\b(street|st|avenue|ave|road|rd|boulevard|blvd|drive|lane|broadway)\b'}

  description:
    - column: [description, descriptions, abstract, summary, description abstract, description note,
        description caption, description contents, description table of contents, table of contents,
        description or content summary, scope and content, general note, public note, "ab:abstract",
        descripción, beschreibung, descrição, descrizione, beschrijving, résumé, resumen, resumo, brief description,
        item description, descrip, descri, scopecontent, abstract note, 520$a, description long, scope and contents, n_abstract,
        n_scopecontent]
    - column: "Dublin Core:Description"
      split: "^^"
  extent:
    - column: [extent, dimensions, duration, pagination, physical description, physical description extent,
        format extent, format dimensions, physical dimensions, physdesc, extent and medium, print size, 300$a, "ph#:extent"]
    - column: ["extent number", "extent number *REQUIRED* if specifying Extent"]
      parts: [., "extent type: cubic feet, cds, etc.", "extent type: cubic feet, cds, etc. *REQUIRED* if specifying Extent"]
    - column: "extent number# required if specifying second Extent"
      parts: [., "extent type#: cubic feet, cds, etc. required if specifying second Extent"]
  format:
    - column: field_physical_form
      unless: {matches: '^\d+$'}
      replace: {find: '^[a-z_]+:([^/ ])', with: $1}
    - column: [format, formats, medium, material, materials, format original, original format, format medium, format digital,
        digital format, file format, format mimetype, media type, mime type, imt type, physical form,
        physical description form, gauge and format, "ph#:form", "ph#:internetMediaType", formato]
  genre:
    - column: [genre, genres, genre form, form genre, type genre, aat type, has type, genre access points, 655$a]
    - column: field_genre
      unless: {matches: '^\d+$'}
      replace: {find: '^[a-z_]+:([^/ ])', with: $1}
    - column: "ge#:genre"
      uri: "ge#:valueURI"
  identifier:
    - column: [identifier, identifiers, local identifier, object identifier, original identifier,
        primary identifier, accession number, call number, isbn, issn, eissn, doi, ark, item ark, object ark,
        handle, oclc number, alt id local, alt identifier local, source id, "id#:identifier", identificador,
        identifiant, component id, object number, catalog number, catalogue number, inventory number, reference code, accessno,
        item number, photo number, photo no, image number, inventarnummer, signatur, cote, identi]
      like: [identifier*]
      unlike: ["*note", "*notes", "*type", "*scheme", "*label"]
    - column: [identifier uri, component unique identifier, component unit identifier]
    - column: identifier citation
      split: "||"
  language:
    - column: [language, languages, language iso, language code, "la#:code", "la#:text", idioma, langue, sprache, lingua, taal, langua]
    - column: field_language
      unless: {matches: '^\d+$'}
      replace: {find: '^[a-z_]+:([^/ ])', with: $1}

  place:
    - column: [place, places, location depicted, place depicted, spatial, spatial coverage, coverage spatial, coverage geographic,
        geographic coverage, geographic location, geographic subject, subject geographic, geographic,
        place name, based near, coordinates, geolocation, lugar, lieu, ort, luogo, plaats, place access points, spatial.name, 651$a]
    # A location is as often a shelf as a place.
    - column: location
      unless: {matches: '(?i)\b(box|folder|shelf|drawer|cabinet|bin|rack|carton|case|reel|room|row|bay|aisle|range)( *#?\d| [a-z]\d*\b)|\b(storage|storeroom|store room|stacks|vault|off-?site|on (display|loan|view)|special collections|reading room|map case|flat file)\b|^\S*\d\S*$'}
    - column: field_geographic_subject
      unless: {matches: '^\d+$'}
      replace: {find: '^[a-z_]+:([^/ ])', with: $1}
    - column: city
      parts: [., county, state, province, country]
      join: ", "
      split: none
      fallback: true
    - column: county
      parts: [., state, province, country]
      join: ", "
      split: none
      fallback: true
    - column: country
      parts: [state, province, .]
      join: ", "
      fallback: true
    - column: coverage
      unless: {matches: '(?i)^\W*(ca?\.?\s*|circa |start=)?\d{4}|(th|st|nd|rd)[ -]centur|\bcentury\W*$'}
    - column: coverage
      when: {matches: '(?i)^\d{4} .*\b(street|st|avenue|ave|road|rd|boulevard|blvd|drive|lane|broadway)\b'}
  latitude:
    column: [latitude, lat, latitud, lat/long, latitude/longitude]
  longitude:
    column: [longitude, long, lon, lng, longitud]
  subject:
    - column: [subject, subjects, keyword, topic, topics, name subject, "su#:p#:value",
        "sn#:p#:name", tema, temas, materia, materias, sujet, sujets, mots-clés, palabras clave, palavras-chave, assunto, soggetto,
        schlagwort, schlagwörter, schlagworte, onderwerp, trefwoorden, discipline, disciplines, manual tags, sterms, name access points,
        people, personal names, corporate names, geographic place names,
        600$a, 610$a, 650$a, subjec]
      like: [subject*, "*name subject", topical subject*, lcsh*]
      unlike: ["*note", "*notes", "*type", "*scheme", "*label", "*source", "*authority", "*vocabulary", "*count", "*recordid", "subjectid"]
      # Some systems leave MARC's subfield codes, or the name of a vocabulary, in a heading.
      replace:
        - {find: ' \$[vxyz] ', with: "--"}
        - {find: '\$[a-u] '}
        - {find: '^(-- |(subject|person|corporate_body|geo_location):)'}
    - column: [field_subject, field_subject_general, field_subjects_name]
      unless: {matches: '^\d+$'}
      replace: {find: '^[a-z_]+:([^/ ])', with: $1}
    - column: [keywords, tags]
      unless: {select: [context key, calc url, author1 lname, Item URI]}
    # Digital Commons and Omeka divide keywords and tags, and only those, by commas.
    - column: [keywords, tags]
      when: {select: [context key, calc url, author1 lname, Item URI]}
      split: [",", ";"]
  type:
    - column: [type, types, resource type, type of resource, dcmi type, type dcmi, item type, type.typeOfResource,
        "ty#:typeOfResource", tipo, typ]
      unless: {is: [item, item set, media]}    # Omeka's kinds of resource.
    - column: field_resource_type
      unless: {matches: '^\d+$'}
      replace: {find: '^resource_types:'}
    - column: [document type, "o:resource_class", resource class]
      replace: {find: '^[a-z]+:([^/ ])', with: $1}
      fallback: true
    - column: object type
      unless: {is: [work, childwork, page, collection, manuscript]}
      fallback: true

  relation:
    - column: [relation, relations, related, related item, related resource, related url, see also, relation uri,
        has part, has version, is version of, has format, is format of]
    - column: [source, finding aid, finding aid url]
      split: none
  replaces:
    column: replaces
  replaced_by:
    column: [replaced by, is replaced by]
  rights:
    column: [rights, rights statement, rights statements, standardized rights, rights uri, rights url,
      rights statement uri, rights management, rights statement local, rights copyright status, copyright,
      copyright statement, copyright status, license, licence, license uri, usage rights, derechos, droits,
      rechte, lizenz, direitos, diritti, rechten, distribution license, patron usage instructions,
      copyright status/owner, use and reproduction, terms of use, rights information, userestrict, conditions governing use, 540$a,
      access rights, reproduction conditions, use restrictions, n_userestrict]
  collection:
    # DSpace gives only a collection's handle.
    - column: collection
      unless: {matches: '^(\d{4,}|20\.500)(\.\d+)*/\d+$'}
    - column: ["o:item_set/dcterms:title", collections, collection name, collection title, digital collection, archival collection,
        is part of, relation is part of, part of, series title, colección, collection.title, relation (collection), sammlung, coleção,
        collezione, collectie]
    - column: ancestor title
      split: none
    # DSpace writes the number in the series after a semicolon.
    - column: relation.isPartOfSeries
      split: "||"
      replace: {find: '\s*;.*'}
  collection_url:
    column: [collection url, collection link]

  data_provider:
    - column: [data provider, data provider (contributing institution)]
    - column: [contributing institution, holding institution, owning institution, institution, repository,
        holding institution (owning institution), contributing organization, holding repository, source institution,
        name repository, "lo:repository"]
      split: none
      replace: {find: '\$[a-z] '}
      fallback: true
      take: first
  provider:
    column: [provider, hub]
  intermediate_provider:
    column: [intermediate provider, supporting institution, intermediate provider (supporting institution)]
  is_shown_at:
    - column: [is shown at, is shown at url]
    - column: [reference url, item url, viewer url, permalink, persistent url, landing page, page url, record url, item uri, calc url,
        digital collections url, official url, url, link, "lo:purl", "lo:url", url of linked-out digital object, digital object link,
        coverpage url, links.html, public url, resolver url]
      unless: {select: publish digital object record, is: ["0", "false", "f", "no"]}
      fallback: true
      take: first
    - column: [identifier uri, handle]
      when: {matches: '^https?://\S+$'}
      fallback: true
      take: first
  preview:
    - column: [preview, preview url]
    - column: [thumbnail, thumbnail url, thumb, image thumb, url of thumbnail, thumbnail link, thumbnail uri, thumb url, preview image,
        thumbnail image, image small]
      unless: {select: publish digital object record, is: ["0", "false", "f", "no"]}
      when: {matches: '^https?://'}
      fallback: true
      take: first
    # CONTENTdm and Islandora serve a thumbnail at an address that follows from the page's.
    - column: [is shown at, reference url, item url, viewer url, permalink, url, identifier]
      when: {matches: '^https?://\S+/((cdm/\w+|digital)/collection/\w+/id/\d+|islandora/object/[^/?#]+/?$)'}
      replace:
        - {find: '/(cdm/\w+|digital)/(collection/\w+/id/\d+).*', with: /utils/getthumbnail/$2}
        - {find: '(/islandora/object/[^/]+)/?$', with: $1/datastream/TN/view}
      fallback: true
      take: first
  object:
    - column: object
    - column: [object location, object url, is shown by, file url, image url, remote files, fulltext url, digital object uri,
        media url, download url, file uri, pdf url, url of representative file version]
      when: {matches: '^https?://'}
      unless: {select: publish digital object record, is: ["0", "false", "f", "no"]}
      replace: {find: '&amp;', with: '&'}
      fallback: true
      take: first
  iiif_manifest:
    column: ["iiif manifest (*)", iiif manifest url, manifest, manifest url, manifest uri, iiif url, iiif manifest uri]

  file_name:
    - column: [file name, files, image file]
    - column: file
      unless: Item URI
    - column: file
      when: Item URI
      split: ","
    - column: [contentdm file name, cdm file name, cdmfile]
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
