"""The metadata editor: forms that are made from XML Schemas."""
