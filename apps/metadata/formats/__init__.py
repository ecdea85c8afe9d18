"""One module or package per format, each converting to or from `Record`."""
