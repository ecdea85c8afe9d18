"""MARC 21, binary and as XML. UNIMARC is read too."""
