"""What a landing page tells programs. Each is given only what anyone may know of the files."""
