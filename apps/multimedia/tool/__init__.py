"""A program for the recording on its standard input. It imports nothing of Django."""
