#!/usr/bin/env python3
"""The same program as the `opendlib` command."""

from opendlib.cli import main

if __name__ == "__main__":
    main()
