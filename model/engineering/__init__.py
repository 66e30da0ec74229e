"""What the engineering tools are given: a visit's readings, a duty, a catalogue."""
