"""Accounts, sessions, tokens, and the record of who changed what."""
