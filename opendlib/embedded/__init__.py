"""PostgreSQL and Valkey, run from their wheels and reached through sockets in the data folder."""
