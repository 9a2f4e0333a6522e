package pages

// publicRoutes lists the pages that anyone may see. They show more to staff.
func (s *Site) publicRoutes() map[string]handler {
	return map[string]handler{
		"GET /{$}":                s.reading(s.overview),
		"GET /source/{source}":    s.reading(s.overview),
		"GET /search":             s.reading(s.search),
		"GET /item/{source}/{id}": s.record,
		"GET /concept/{id}":       s.reading(s.heading),
		"GET /agent/{id}":         s.reading(s.heading),
		"GET /place/{id}":         s.reading(s.heading),
		"GET /collection/{id}":    s.reading(s.heading),
		"GET /sitemap.xml":        s.reading(sitemap),
		"GET /query":              s.query,
		"GET /help":               s.help,
		"GET /help/{page}":        s.help,
		"GET /help/images/{name}": helpImage,
		"GET /signin":             s.signIn,
		"POST /signin":            s.signIn,
		"POST /signout":           s.signOut,

		"GET /help/testdata/photos.csv": helpSample,

		"/": notFound,
	}
}

// staffRoutes lists the pages and forms that need sign-in.
func (s *Site) staffRoutes() map[string]handler {
	return map[string]handler{
		"GET /add":                  s.chooseFile,
		"POST /add":                 s.receiveFile,
		"GET /add/{upload}":         s.showUpload,
		"POST /add/{upload}":        s.actOnUpload,
		"POST /add/{upload}/sample": s.uploadSample,
		"GET /add/feed":             s.chooseSets,
		"POST /add/feed":            s.harvestFeed,

		"GET /source/{source}/columns":         s.showColumns,
		"POST /source/{source}/columns":        s.saveColumns,
		"POST /source/{source}/columns/sample": s.columnsSample,
		"POST /source/{source}/kept":           s.publishKept,
		"GET /source/{source}/crosswalk":       s.reading(s.sendCrosswalk),

		"GET /findings":          s.reading(s.findings),
		"GET /findings/{source}": s.reading(s.findingRows),

		"GET /review":        s.reading(s.review),
		"POST /review":       s.decide,
		"GET /review/table":  s.reviewTable,
		"POST /review/table": s.decideInBulk,
		"GET /review/sheet":  s.sendReviewSheet,
		"POST /review/sheet": s.applyReviewSheet,

		"GET /vocabularies":         s.reading(s.vocabularies),
		"POST /vocabularies/load":   s.loadVocabulary,
		"POST /vocabularies/fetch":  s.fetchVocabulary,
		"POST /vocabularies/remove": s.removeVocabulary,
		"POST /vocabularies/match":  s.matchHeadings,

		"GET /records":                    s.reading(s.chooseSource),
		"GET /source/{source}/records":    s.reading(s.showGrid),
		"POST /source/{source}/records":   s.fixFiltered,
		"GET /source/{source}/query":      s.reading(s.gridAsQuery),
		"GET /source/{source}/reading":    s.reading(s.showReading),
		"GET /item/{source}/{id}/edit":    s.reading(s.showEditor),
		"POST /item/{source}/{id}/edit":   s.saveEdit,
		"POST /item/{source}/{id}/manage": s.manageRecord,

		"GET /source/{source}/manage":   s.showManage,
		"POST /source/{source}/manage":  s.manageSource,
		"POST /source/{source}/profile": s.changeProfile,
		"POST /source/{source}/filling": s.changeFilling,
		"POST /source/{source}/harvest": s.harvestAgain,

		"GET /source/{source}/fix":  s.showFixFinding,
		"POST /source/{source}/fix": s.fixFinding,
		"GET /fixes":                s.showFixes,
		"POST /fixes":               s.addFix,
		"POST /fixes/{fix}":         s.changeFix,
		"GET /fixes/suggested":      s.showSuggestions,
		"POST /fixes/suggested":     s.takeSuggestion,
		"GET /fixes/download":       s.sendFixes,
		"POST /fixes/import":        s.importFixes,

		"GET /headings":           s.showHeadings,
		"GET /headings/clusters":  s.showClusters,
		"POST /headings/clusters": s.decideClusters,

		"GET /deliver":          s.showDeliver,
		"GET /deliver/download": s.sendExport,
		"GET /feed":             s.reading(s.feed),

		"POST /query/update": s.previewUpdate,
		"POST /query/saved":  s.saveQuery,

		"GET /settings":          s.showSettings,
		"POST /settings":         s.saveSettings,
		"POST /settings/address": s.rebase,
		"GET /settings/backup":   s.sendBackup,
		"POST /settings/restore": s.restore,
		"POST /settings/rdf":     s.loadRDF,
		"POST /settings/prune":   s.prune,
		"POST /settings/compact": s.compact,

		"GET /history":                s.history,
		"GET /history/{change}":       s.showChange,
		"POST /history/{change}/undo": s.undo,

		"GET /jobs/{job}":         s.showJob,
		"POST /jobs/{job}":        s.actOnJob,
		"POST /jobs/{job}/cancel": s.cancelJob,
	}
}
