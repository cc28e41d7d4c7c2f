"""Train orders as types, with their wording and their parsing."""
