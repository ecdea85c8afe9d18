"""Search: the engine, the follower that feeds it, and the queries that doors ask of it."""
