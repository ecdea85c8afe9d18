"""Forms that the admin's pages share. They parse; the actions decide."""
