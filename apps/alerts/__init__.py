"""Topics that readers follow, the new documents that match them, and PIDS."""
