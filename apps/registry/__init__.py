"""Who is who: the library, its authorities, users, groups and rights."""
