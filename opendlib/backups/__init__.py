"""A whole library as one BagIt bag, and back."""
