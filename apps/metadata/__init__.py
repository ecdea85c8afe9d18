"""The record type and one module per format. Nothing here touches Django or a database."""
