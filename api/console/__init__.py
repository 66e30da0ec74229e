"""The console: pages that are made on the server, and kept live by a little script."""
