"""The format of a database, and how an older one is brought up to date."""
