"""report.docx: the report's first page, tables and figures, for a medical writer to paste from."""

WORD_FILE = "report.docx"
