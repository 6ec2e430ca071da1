"""What everything else builds on: exact numbers, the clock, and words."""
