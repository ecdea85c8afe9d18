"""CSV, TSV and Excel: a row for each record, and headings that say what the columns mean."""
