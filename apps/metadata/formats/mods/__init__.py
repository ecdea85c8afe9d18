"""MODS, the Library of Congress's Metadata Object Description Schema."""
