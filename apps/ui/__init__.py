"""OLP's User Interface service. Its verbs lead to, or do the work of, the site's pages."""
