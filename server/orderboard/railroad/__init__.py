"""Fixed facts: time, the line and its track, schedules, equipment, scenarios, the rulebook type."""
