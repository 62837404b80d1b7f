"""SQLAlchemy models, connections, bulk writes and history."""
