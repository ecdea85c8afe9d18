"""The kernel of the OpenDLib Protocol: declaring verbs, calling them, and replying."""
