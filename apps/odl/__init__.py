"""XOAI-PMH, and the nine ODL components."""
