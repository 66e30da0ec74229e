"""The engineering tools: each takes its input with units, and answers with its working."""
