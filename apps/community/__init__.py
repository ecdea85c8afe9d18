"""Ratings, reading histories and recommendations."""
