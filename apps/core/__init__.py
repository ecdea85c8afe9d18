"""What every app may build on: errors, locks, background work and paging."""
