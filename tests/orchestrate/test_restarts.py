from tests.orchestrate.command import NO_DASHBOARD, own, wait_until


def test_restarts_do_not_depend_on_workers_or_timing(work):
    sweep = ["-m", *own("draws", "disagrees"), "restarts=4", "rounds=1,2", "algorithm.params.proves=-1,2"]
    seen = []
    for workers in (1, 3):
        work.out = work.path / f"with-{workers}"
        work.run(*sweep, NO_DASHBOARD, f"cluster.workers={workers}", f"out={work.out.name}", status=1)
        fields = ("status", "objective", "bound", "solution", "counters", "restart_objectives")
        seen.append({})
        for record in work.records():
            rounds, algorithm = record["config"]["rounds"], record["config"]["algorithm"]
            if algorithm["function"].endswith("draws"):
                seen[-1][rounds, algorithm["params"]["proves"]] = {name: record[name] for name in fields}
            else:  # restarts that contradict each other end the run
                assert (record["reason"], record["objective"], record["bound"]) == (
                    "invalid_solution",
                    3,
                    None,
                )
        assert len(work.records()) == 8 and not list(work.out.glob("restarts/*"))
    assert seen[0] == seen[1]
    assert seen[0][1, -1]["restart_objectives"] == [5, 5, 5, 5]
    assert seen[0][2, -1]["counters"] | {"draw": 0} == {"draw": 0, "tasks": 8, "inherited": 4}
    assert seen[0][2, -1]["counters"]["draw"] != 2 * seen[0][1, -1]["counters"]["draw"]
    assert (seen[0][2, 2]["status"], seen[0][2, 2]["restart_objectives"]) == ("optimal", [5, 5, 3])


def test_finished_restarts_survive_a_killed_driver(work):
    run = [*own("counts_restarts"), "restarts=4", "cluster.workers=1", NO_DASHBOARD]
    driver = work.start(*run)
    started = work.path / "restarts.txt"
    wait_until(lambda: started.exists() and "2" in started.read_text())
    wait_until(lambda: sum(path.read_text().count("\n") for path in work.out.glob("restarts/*")) == 2)
    driver.kill()
    driver.wait()
    work.assert_nothing_left()
    (work.path / "go").touch()
    work.run(*run)
    assert started.read_text().split() == ["0", "1", "2", "2", "3"]
    work.assert_once_each(1)
    assert work.records()[0]["restart_objectives"] == [5] * 4


def test_a_grown_solver_goes_on_only_with_its_own_run_and_without_a_memory_limit(work):
    sweep = [*own("grows"), "algorithm.params.megabytes=120,550", "memory_limit=null,4GB"]
    work.run("-m", *sweep, "rounds=2", "cluster.workers=1", NO_DASHBOARD)
    served = {}
    for line in (work.path / "solvers.txt").read_text().splitlines():
        *run, pid = line.split()
        served.setdefault(pid, []).append(tuple(run))
    shared = sorted(runs for runs in served.values() if len(runs) > 1)
    assert shared == [[("120", "None")] * 2]
    assert sum(map(len, served.values())) == 8
