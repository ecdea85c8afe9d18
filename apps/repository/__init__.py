"""Documents, their files, who may read them, and the log of their changes."""
