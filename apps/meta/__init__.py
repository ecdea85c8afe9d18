"""Instances, regions and routing: who serves what, and who is fit to."""
