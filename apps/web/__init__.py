"""The patrons' site."""
