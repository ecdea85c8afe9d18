"""Making other files from a file, always in a child process under limits."""
