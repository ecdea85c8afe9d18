"""Views and downloads, counted by COUNTER's rules."""
