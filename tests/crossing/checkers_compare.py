"""``compare``: its figure, and a target just below the truth."""


def check_compare(trial):
    expected = trial.expected
    (row,) = trial.run()["rows"]
    trial.states(row["probability"])
    judged = trial.construct.value("mean") if row["mean"] else expected
    if 0 < judged < 0.4:
        (row,) = trial.run("--target", repr(float(judged * 0.99)))["rows"]
        assert row["meets_target"] is False
