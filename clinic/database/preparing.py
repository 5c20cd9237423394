"""Gets the data folder and the database ready for use."""

from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection, connections
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from clinic.backup import folder
from clinic.database import data_folder, in_use, locks, secret_key
from clinic.database.signals import database_prepared
from clinic.errors import Refusal
from clinic.models import Clinic
from clinic.system import postgresql

Migration = tuple[str, str]

USES_POSTGRESQL = "uses-postgresql"


def prepare_database() -> None:
    open_database()
    if pending_migrations():
        call_command("migrate", verbosity=0, interactive=False)
    secret_key.check()
    if connection.vendor == "postgresql" and Clinic.objects.exists():
        remember_postgresql()
    database_prepared.send(None)


def open_database() -> None:
    """Reach the database, without changing its tables."""
    _check_database()
    in_use.join()
    data_folder.prepare()


def _check_database() -> None:
    if connection.vendor == "postgresql":
        # The pool would only say that it timed out; a connection of our own says why.
        with locks.own_session() as session:
            postgresql.refuse_if_unfit(session)
    elif data_folder.recall(USES_POSTGRESQL):
        raise Refusal(
            "This installation's data is in PostgreSQL, but CLINIC_DATABASE_URL is not set here. "
            f"Put it in {settings.SETTINGS_FILE}. To go back to SQLite on purpose, delete "
            f"{settings.DATA_DIR / USES_POSTGRESQL} and restore a backup."
        )


def remember_postgresql() -> None:
    """From now on, a shell that lacks the database's address is refused, not given SQLite."""
    data_folder.remember(USES_POSTGRESQL, "While this file is here, SQLite is not used.")


def place() -> str:
    """Where the data is, in words that hold no password."""
    if connection.vendor == "postgresql":
        return f"the PostgreSQL database {connection.settings_dict['NAME']}"
    return str(settings.DATA_DIR)


def holds_a_clinic() -> bool:
    """Asking makes no database file, and needs no tables."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return False
    tables = connection.introspection.table_names()
    return Clinic._meta.db_table in tables and Clinic.objects.exists()


def require_clinic() -> None:
    """Refuse, and create nothing, when a command is run in the wrong place."""
    _check_database()
    if not holds_a_clinic():
        raise Refusal(
            empty_beside_backups()
            or f"There is no clinic yet in {place()}. If yours is elsewhere, check the user, HOME, "
            "CLINIC_DATA_DIR and CLINIC_DATABASE_URL. Otherwise make one with `clinic setup`."
        )


def empty_beside_backups() -> str:
    """A warning if the database has no clinic although there are backups, or else nothing."""
    if (backup := folder.newest()) is None or holds_a_clinic():
        return ""
    return _(
        "There is no clinic in %(place)s, but there are backups, so the database may have been "
        "lost. Before setting up a new clinic, stop the server and run: clinic restore %(backup)s"
    ) % {"place": place(), "backup": backup}


def old_database_files() -> list[Path]:
    """SQLite files in the data folder that are no longer used. Erasure does not reach them."""
    found = sorted(settings.DATA_DIR.glob("damaged-*.sqlite3*"))
    if connection.vendor == "postgresql":
        found += sqlite_files(settings.DATA_DIR / "clinic.sqlite3")
    return found


def sqlite_files(database: Path) -> list[Path]:
    """The database and SQLite's two files beside it, where they exist. The database is last."""
    parts = (Path(f"{database}{suffix}") for suffix in ("-wal", "-shm", ""))
    return [part for part in parts if part.exists()]


def close_database() -> None:
    connections.close_all()
    if close_pool := getattr(connection, "close_pool", None):
        close_pool()


def unknown_migrations(loader: MigrationLoader | None = None) -> list[Migration]:
    """Those that a newer release applied to this database."""
    loader = loader or MigrationLoader(connection)
    known = loader.graph.nodes.keys() | loader.replacements.keys()
    replaced = {key for squashed in loader.replacements.values() for key in squashed.replaces}
    return sorted(loader.applied_migrations.keys() - known - replaced)


def applied_migrations(loader: MigrationLoader | None = None) -> list[Migration]:
    loader = loader or MigrationLoader(connection)
    if unknown := unknown_migrations(loader):
        raise Refusal(
            f"This database was last used by a newer release (it has the migration "
            f"{'.'.join(unknown[-1])}). Install that release, or restore an earlier backup."
        )
    return sorted(loader.applied_migrations.keys() & loader.graph.nodes.keys())


def pending_migrations() -> set[Migration]:
    loader = MigrationLoader(connection)
    return loader.graph.nodes.keys() - applied_migrations(loader)
