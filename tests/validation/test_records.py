import pytest

from pyipt import InputError
from pyipt.validation.jobs import CpuMeter, Job, Outcome
from pyipt.validation.records import Records

COLUMNS = ("name", "seed", "length", "cpu_seconds", "version")
JOBS = [Job({"name": name}, b"", "", {}, seed) for name, seed in (("a", 1), ("a", 2), ("", 1))]
OUTCOMES = [Outcome(27686, 1.25), Outcome(27693, 12.5), Outcome(27700, 0.125)]


def complete(path):
    """Add the runs that are missing, and say how many were."""
    with Records(path, COLUMNS) as records:
        missing = [pair for pair in zip(JOBS, OUTCOMES, strict=True) if not records.get(pair[0])]
        for job, outcome in missing:
            records.add(job, outcome)
        assert [records.get(job) for job in JOBS] == OUTCOMES
    return len(missing)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "new folder" / "runs.csv"
    assert complete(path) == 3
    return path


def test_a_cut_at_any_byte_loses_only_the_torn_run(path):
    whole = path.read_bytes()
    for cut in range(len(whole) + 1):
        path.write_bytes(whole[:cut])
        assert complete(path) == 3 - max(whole[: cut + 1].count(b"\n") - 1, 0)
        assert path.read_bytes() == whole


def test_zeros_after_a_power_cut_are_dropped(path):
    whole = path.read_bytes()
    path.write_bytes(whole[:-9] + bytes(40))
    assert complete(path) == 1
    assert path.read_bytes() == whole


def test_a_file_saved_by_a_spreadsheet_still_serves(path):
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n") + b",,,,\r\n")
    assert complete(path) == 0


@pytest.mark.parametrize("content", [b"my notes", b"a,b\n1,2", b"\x89PNG\r\n\x1a\n\0"])
def test_another_file_is_left_alone(path, content):
    path.write_bytes(content)
    with pytest.raises(InputError, match="holds something else"):
        Records(path, COLUMNS)
    assert path.read_bytes() == content


@pytest.mark.parametrize("damage", ["27x93", "nan", "27693,7"])
def test_a_damaged_line_is_named(path, damage):
    path.write_text(path.read_text().replace("27693", damage))
    with pytest.raises(InputError, match="line 3 is damaged"):
        Records(path, COLUMNS)


def test_two_commands_cannot_share_a_file(path):
    with Records(path, COLUMNS), pytest.raises(InputError, match="another command"):
        Records(path, COLUMNS)


def test_overlapping_calls_share_the_cpu_time():
    meter = CpuMeter(iter([10.0, 11.0, 15.0, 17.0]).__next__)
    (_, inner), outer = meter.measure(lambda: meter.measure(lambda: None))
    assert (inner, outer) == (2, 5)
