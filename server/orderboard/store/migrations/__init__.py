"""Alembic migrations. They only ever get appended."""
