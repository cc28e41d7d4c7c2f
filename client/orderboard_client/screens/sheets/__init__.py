"""The papers that a key lays over any desk: timetable, orders, rulebook and the rest."""
