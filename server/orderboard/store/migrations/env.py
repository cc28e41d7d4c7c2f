"""Run by Alembic, inside the transaction that `Database.open` has begun."""

from alembic import context

from orderboard.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
)
with context.begin_transaction():
    context.run_migrations()
