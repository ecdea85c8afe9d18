"""Exit statuses of `pdf_tool` that its callers tell from other failures."""

NO_SUCH_PAGES = 3
