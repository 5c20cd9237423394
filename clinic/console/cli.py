"""The `clinic` command."""

import gc
import io
import os
import sys
from importlib.metadata import version

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from platformdirs import user_data_dir

OUR_APPS = ("clinic", "patients", "questionnaires", "reports")


def main() -> None:
    arguments = _with_clinic_last(sys.argv[1:])
    # Rows form few cycles, and searching each batch for them takes up to a quarter of the time.
    gc.set_threshold(50_000)
    os.umask(0o077)  # whatever a command writes may hold patient data
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results hold names in any alphabet
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "clinic.settings")
    if arguments[:1] == ["serve"] and "--demo" in arguments and not os.getenv("CLINIC_DATA_DIR"):
        os.environ["CLINIC_DATA_DIR"] = user_data_dir("clinic-outcomes-demo")
        for name in ("CLINIC_BACKUP_DIR", "CLINIC_BACKUP_COPY_COMMAND"):
            os.environ.pop(name, None)  # the demo's backups would mix with real ones
    try:
        settings.INSTALLED_APPS  # noqa: B018 (loads the settings, to report a bad one plainly)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    try:
        if arguments in ([], ["help"], ["--help"], ["-h"]):
            print(_overview())
        elif arguments in (["version"], ["--version"]):
            print(version("clinic-outcomes"))
        else:
            django.setup()
            gc.freeze()  # or tidying up what is loaded would be a fifth of a short command's time
            execute_from_command_line(["clinic", *arguments])
    except KeyboardInterrupt:
        sys.exit(130)


def _with_clinic_last(arguments: list[str]) -> list[str]:
    """`--clinic SLUG` may come anywhere: before the command, or amid a list of files."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    for start, word in enumerate(arguments[:end]):
        if word.partition("=")[0] == "--clinic":
            stop = min(start + (1 if "=" in word else 2), end)
            return arguments[:start] + arguments[stop:end] + arguments[start:stop] + arguments[end:]
    return arguments


def _overview() -> str:
    """Our own commands. Django's would bury them; `clinic help --commands` lists those too."""
    django.setup()
    lines = ["Usage: clinic COMMAND [--help]", ""]
    for name, app in sorted(get_commands().items()):
        if app.partition(".")[0] in OUR_APPS:
            lines.append(f"  {name:<20}{load_command_class(app, name).help.splitlines()[0]}")
    return "\n".join(lines)
