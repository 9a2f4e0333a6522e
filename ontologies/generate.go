package ontologies

//go:generate go run ./internal/gen /usr/share/iso-codes/json data/languages.tsv
