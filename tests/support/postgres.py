"""A throwaway PostgreSQL. `python -m tests.support.postgres COMMAND` runs a command against one."""

import os
import pwd
import shutil
import signal
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import psycopg

from tests.support.installation import Installation
from tests.support.processes import Process, free_port

# Debian and Homebrew keep the server's programs off the PATH.
INSTALL_PLACES = [
    "usr/lib/postgresql/*/bin/initdb",
    "opt/homebrew/opt/postgresql*/bin/initdb",
    "usr/local/opt/postgresql*/bin/initdb",
]


def programs():
    found = [path for place in INSTALL_PLACES for path in sorted(Path("/").glob(place))]
    initdb = shutil.which("initdb") or (found and found[-1])
    if not initdb:
        raise RuntimeError("No PostgreSQL server found: run scripts/setup --dev.")
    return Path(initdb).resolve().parent


def _hand_to_unprivileged_user(folder):
    """PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    os.chown(folder, nobody.pw_uid, nobody.pw_gid)
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


class Postgres(Process):
    stop_signal = signal.SIGINT  # "fast" shutdown: it does not wait for clients to leave

    def __init__(self, folder, durable=False):
        self.port = free_port()
        options = {"cwd": folder, **_hand_to_unprivileged_user(folder)}
        tools, data = programs(), folder / "data"
        locale = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        initdb = [tools / "initdb", data, "--username=clinic", "--auth=trust", "--no-sync"]
        initdb += ["--encoding=UTF8", f"--locale={locale}"]
        if not data.exists():
            subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **options)
        # fsync guards against the machine failing, which no test does; a benchmark must pay for it.
        command = [tools / "postgres", "-D", data, "-h", "127.0.0.1", "-p", self.port]
        command += ["-c", "unix_socket_directories=", "-c", f"fsync={'on' if durable else 'off'}"]
        # A vacuum in mid-test sees none of its rows and notes the tables as empty. A join that is
        # planned for empty tables can then run for many minutes.
        command += [] if durable else ["-c", "autovacuum=off", "-c", "jit=off"]
        super().__init__(command, folder / "log", self._accepts_connections, **options)

    def url(self, database="postgres"):
        return f"postgresql://clinic@127.0.0.1:{self.port}/{database}"

    def new_database(self, migrated=False):
        """Make a database with no clinic, and with no tables unless `migrated`. Returns its URL."""
        name = f"clinic_{uuid.uuid4().hex}"
        template = self._migrated if migrated else "template1"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    @cached_property
    def _migrated(self):
        url = self.new_database()
        with tempfile.TemporaryDirectory() as folder:
            Installation(Path(folder), CLINIC_DATABASE_URL=url).run("migrate")
        return url.rpartition("/")[2]

    def _accepts_connections(self):
        try:
            psycopg.connect(self.url()).close()
        except psycopg.OperationalError:
            return False
        return True


@contextmanager
def throwaway_postgres():
    # Not under pytest's own temporary folder, which the unprivileged user cannot enter.
    with tempfile.TemporaryDirectory(prefix="clinic-postgres-") as folder:
        server = Postgres(Path(folder)).start()
        try:
            yield server
        finally:
            server.stop()


if __name__ == "__main__":
    with throwaway_postgres() as postgres:
        environment = {**os.environ, "CLINIC_TEST_DATABASE_URL": postgres.new_database()}
        status = subprocess.call(sys.argv[1:], env=environment)
    sys.exit(status)
