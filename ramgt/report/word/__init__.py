"""A document as a Word file, with real headings, tables, captions and cross-references."""
