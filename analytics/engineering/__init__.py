"""The methods behind the engineering tools."""
