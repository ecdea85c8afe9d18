"""The forms of the deposit pages."""
