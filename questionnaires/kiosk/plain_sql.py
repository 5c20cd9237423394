"""Released names of `clinic.database.plain_sql`."""

from clinic.database.plain_sql import execute, first_row

__all__ = ["execute", "first_row"]
