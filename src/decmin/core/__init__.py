"""What everything else builds on: errors, exact numbers, the clock, and words."""
