"""The depositor's pages. They are shown on the site and, in its frame, in the admin."""
