"""The processes of `clinic serve`: this one supervises, others serve pages, one runs jobs."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import django
from django.conf import settings

from clinic.serving import priority
from clinic.serving.address import Address


def serve_pages(address: Address, workers: int, cert: Path | None, key: Path | None) -> None:
    """Return when told to stop."""
    from granian import Granian
    from granian.constants import Interfaces, SSLProtocols
    from granian.log import LogLevels

    # Not fork: a child must read the settings afresh, and share no database connection.
    multiprocessing.set_start_method("spawn", force=True)
    Granian(
        "clinic.wsgi",
        address=address.ip,
        port=address.port,
        interface=Interfaces.WSGI,
        workers=workers,
        blocking_threads=priority.THREADS,
        blocking_threads_idle_timeout=600,
        backpressure=1024,  # counts open connections, and every tablet keeps some open
        respawn_failed_workers=True,
        respawn_interval=0,
        workers_kill_timeout=5,
        ssl_cert=cert,
        ssl_key=key,
        ssl_protocol_min=SSLProtocols.tls12,  # older tablets have nothing newer
        log_level=LogLevels.error,
        log_dictconfig={**settings.LOGGING, "loggers": {}},
    ).serve(target_loader=_load_application)


@contextmanager
def job_runner() -> Iterator[None]:
    """Keep a job runner alive. In a process of its own, a long job cannot slow the pages."""
    stopping = threading.Event()

    def supervise() -> None:
        while not stopping.is_set():
            runner = multiprocessing.get_context("spawn").Process(target=_run_jobs, daemon=True)
            runner.start()
            while not stopping.wait(1) and runner.is_alive():
                pass
            runner.kill()  # a job is safe to run twice, and is taken up at the next start
            runner.join()

    supervisor = threading.Thread(target=supervise)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()


def _load_application(target: str) -> Any:
    _end_with_parent()
    gc.disable()  # importing leaves next to nothing to collect
    application = import_module(target).application
    gc.enable()
    # Otherwise a thread that holds the write lock waits 5 ms behind a PDF after every query.
    sys.setswitchinterval(0.0002)
    return partial(_in_one_piece, application)


def _in_one_piece(application: Any, environ: dict[str, Any], start_response: Any) -> Any:
    """Granian sends a list at once, and anything else as a stream, which costs it more."""
    response = application(environ, start_response)
    if response.streaming:
        return response
    with closing(response):
        return [response.content]


def _run_jobs() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the supervisor's to handle
    _end_with_parent()
    gc.set_threshold(50_000)  # as for a command, whose work a job's is like
    django.setup()
    from clinic.jobs.embedded import run_forever

    run_forever()


def _end_with_parent() -> None:
    """If the supervisor is killed, leave nothing behind to hold the port."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
