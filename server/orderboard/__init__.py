"""The Orderboard server: the railroad, its rules, its crews and its host."""
