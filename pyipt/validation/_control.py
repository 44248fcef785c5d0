"""The paired control: the same local minima with and without IPTLS.

The rows cannot show that IPT works, since what it gains is often less than their margin. Two calls
of `pyipt.multistart` with one seed find the same minima, so all that parts them is due to IPTLS.
"""

import statistics
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

from pyipt.validation import markdown
from pyipt.validation.jobs import Job, perform, seed_for

# A class-a minimum is exactly stable, so nothing but a transcription can lead away from it. One of
# class d may yield to a mere second search, and takes longer to find.
MOVES = "a"
SEARCHES = 10
PAIRS = 20
# A build without IPT gains in no pair. A sound one gains least often on rat783, in 14 on average.
NEEDED = 5


@dataclass(frozen=True)
class Control:
    """The pairs of one instance.

    Attributes:
        instance: Its name.
        gains: For each pair, the length without IPTLS less the length with it.
    """

    instance: str
    gains: tuple[float, ...]

    @property
    def shorter(self) -> int:
        return sum(gain > 0 for gain in self.gains)

    @property
    def longer(self) -> int:
        return sum(gain < 0 for gain in self.gains)

    @property
    def passed(self) -> bool:
        """Enough pairs gain, and none loses: IPTLS never ends above the better of its inputs."""
        return self.shorter >= NEEDED and not self.longer


def measure(
    instances: Mapping[str, bytes], ipt: bool, executor: Executor | None, progress: bool
) -> dict[str, Control]:
    """The control of each pickled instance. Without `ipt`, both runs of a pair lack IPTLS.

    These runs are never recorded: a record would vouch for the build that wrote it, not this one.
    """
    from tqdm import tqdm

    options = {"searches": SEARCHES, "moves": MOVES}
    jobs = [
        Job({}, pickled, "multistart", {**options, "ipt": arm}, seed_for("control", name, pair))
        for name, pickled in instances.items()
        for pair in range(PAIRS)
        for arm in (False, ipt)
    ]
    outcomes = map(perform, jobs) if executor is None else executor.map(perform, jobs)
    with tqdm(outcomes, "control", len(jobs), leave=False, disable=not progress) as bar:
        lengths = [outcome.length for outcome in bar]
    gains = [plain - merged for plain, merged in zip(lengths[::2], lengths[1::2], strict=True)]
    return {
        name: Control(name, tuple(gains[i * PAIRS : (i + 1) * PAIRS]))
        for i, name in enumerate(instances)
    }


def report(controls: list[Control]) -> str:
    """A Markdown table with a line for each instance, and the outcome in words."""
    header = ["Instance", "Shorter with IPTLS", "Longer", "Mean gain", "Control"]
    lines = [
        [
            control.instance,
            f"{control.shorter}/{len(control.gains)}",
            f"{control.longer}/{len(control.gains)}",
            f"{statistics.fmean(control.gains):.1f}",
            "passed" if control.passed else "failed",
        ]
        for control in controls
    ]
    failed = [control.instance for control in controls if not control.passed]
    outcome = failure(failed) if failed else "passed: IPTLS shortens the tours"
    return (
        f"Paired control: the same {SEARCHES} local minima of class {MOVES}, with and without "
        f"IPTLS.\n\n{markdown.table(header, lines)}\n\nThe control {outcome}."
    )


def failure(names: list[str]) -> str:
    return (
        f"failed on {', '.join(names)}: IPTLS must shorten at least {NEEDED} of {PAIRS} pairs, "
        "and lengthen none"
    )
