"""Background work is cut off, or runs long, while patients answer."""

import io
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from clinic.jobs import files, queue
from clinic.models import Membership
from tests.faults import scene
from tests.support.processes import wait_until
from tests.support.visitor import Visitor

JOBS = "SELECT max(id) FROM jobs_job"
IMPORTED = "SELECT count(*), sum(score) FROM questionnaires_administration WHERE mode = 'import'"


@pytest.fixture
def network(new_installation, postgres, redis_server):
    return new_installation(
        CLINIC_DATABASE_URL=postgres.new_database(migrated=True), CLINIC_REDIS_URL=redis_server.url
    )


def start_worker_and_beat(site):
    worker = site.start("worker", "--concurrency", "1", ready=lambda it: "Waiting" in it.output)
    site.start("beat", ready=lambda it: "Keeping time" in it.output)
    return worker


def wait_for(site, job, state="done"):
    wait_until(lambda: scene.job_state(site, job) in (state, "failed"), f"the job is {state}")
    assert scene.job_state(site, job) == state, site.query("SELECT error FROM jobs_job")


def test_without_redis_patients_are_scored_and_jobs_run_when_it_returns(network, redis_server):
    links = network.call(scene.invite, 5)
    server = network.serve()
    start_worker_and_beat(network)
    wait_for(network, network.call(scene.ask_for_export))

    redis_server.kill()
    forms = scene.open_forms(server, links)
    assert all(form.is_acknowledged() for form in forms)
    scene.assert_stored_once(network, forms)
    assert Visitor(server.url).get("/healthz").ok
    job = network.call(scene.ask_for_export)
    assert scene.job_state(network, job) == "waiting"

    redis_server.start()
    wait_for(network, job)
    assert network.query(f"SELECT result FROM jobs_job WHERE id = {job}") == [({"rows": 5},)]


def test_an_import_whose_worker_is_killed_as_it_writes_is_stored_once(network):
    network.call(scene.invite, 0)
    worker = start_worker_and_beat(network)
    with psycopg.connect(network.env["CLINIC_DATABASE_URL"]) as obstacle:
        # The import writes its episodes, and then has to wait here to write their results.
        obstacle.execute("LOCK TABLE questionnaires_administration IN SHARE MODE")
        job = network.call(scene.ask_for_import, 8)
        waiting = "SELECT 1 FROM pg_locks WHERE NOT granted AND locktype = 'relation'"
        wait_until(lambda: network.query(waiting), "the import is half written")
        worker.kill()
    assert network.query("SELECT count(*) FROM patients_episode") == [(0,)]

    worker.start()
    wait_for(network, job)
    assert network.query("SELECT attempts FROM jobs_job") == [(2,)]
    assert network.query(IMPORTED) == [(200, 200 * 46)]


def write_a_file_but_hang_the_first_time(job):
    class Source(io.BytesIO):
        def read(self, size):
            if self.tell() and job.attempts == 1:
                Path("hung").write_text(f"{os.getpid()}\n")
                time.sleep(300)
            return super().read(size)

    job.output = files.store(job.clinic, Source(bytes(3 << 20)), "rows.csv", "text/csv")


def ask_for_a_file():
    return queue.enqueue(Membership.objects.get(), write_a_file_but_hang_the_first_time, "File").pk


def test_the_embedded_runner_is_started_again_and_finishes_its_job(installation):
    installation.call(scene.invite, 0)
    job, hung = installation.call(ask_for_a_file), installation.folder / "hung"
    installation.serve()
    runner = wait_until(lambda: hung.exists() and hung.read_text(), "the file is half written")
    os.kill(int(runner), signal.SIGKILL)
    wait_for(installation, job)
    offered = "SELECT size FROM jobs_storedfile WHERE size IS NOT NULL"
    assert installation.query(offered) == [(3 << 20,)]


def test_patients_answer_during_a_long_import_and_export_on_sqlite(installation):
    site = installation
    links = site.call(scene.invite, 60)
    server = site.serve()
    forms = scene.open_forms(server, links)
    unsent, stamps = list(forms), iter(range(1, 10**6))

    def answer_during(ask, argument):
        """The job can be over before the process that asked for it has ended."""
        earlier = site.query(JOBS)
        with ThreadPoolExecutor() as pool:
            asking = pool.submit(site.call, ask, argument)
            wait_until(lambda: asking.done() or site.query(JOBS) != earlier, "it is asked for")
            saved = answer_until_finished(site.query(JOBS)[0][0])
            asking.result()
        return saved

    def answer_until_finished(job):
        """Nothing is sent twice, so one refused write fails the test."""
        saved_meanwhile = 0
        while (before := scene.job_state(site, job)) in ("waiting", "running"):
            stamp = next(stamps)
            assert unsent[0].post(action="save", q1=4, t1=stamp).json()["state"] == "saved"
            if stamp % 10 == 0 and len(unsent) > 1:
                assert unsent.pop(0).is_acknowledged()
            saved_meanwhile += before == scene.job_state(site, job) == "running"
            time.sleep(0.05)
        assert before == "done", server.output
        return saved_meanwhile

    assert answer_during(scene.ask_for_import, 400) > 0
    assert answer_during(scene.ask_for_export, "xlsx") > 0
    assert all(form.is_acknowledged() for form in unsent)
    scene.assert_stored_once(site, forms)
    assert site.query(IMPORTED) == [(10_000, 10_000 * 46)]
