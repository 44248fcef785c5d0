"""The picture of the rows shows each number beside the name of its row."""

import pytest

from pyipt.validation import _overview


def shown(figure, name):
    """For the row of that name: the paper's and our value in each panel, and its words."""
    *panels, words = figure.axes
    y = [label.get_text() for label in panels[0].get_yticklabels()].index(name)
    values = {
        source: [
            line.get_xdata()[0]
            for ax in panels
            for line in ax.lines
            if line.get_label() == source and abs(line.get_ydata()[0] - y) < 0.5
        ]
        for source in ("paper", "pyipt")
    }
    return values, [text.get_text() for text in words.texts if text.get_position()[1] == y]


def test_all_rows_are_drawn_where_they_are_named(findings):
    figure = _overview.figure(findings)
    assert [len(ax.lines) for ax in figure.axes] == [76, 76, 76, 0]
    values, words = shown(figure, "pr2392, $N_a$ = 8")
    assert values["paper"] == pytest.approx([396 / 3780.32, 5, 4700 / 139])
    assert values["pyipt"] == pytest.approx([114.3 / 3780.32, 25, 38.6], rel=2e-3)
    assert words == ["378428", "378146.3", "better"]
    assert shown(figure, "pcb442, K = 50, $N_a$ = 1")[1] == ["50906", "50869.4", "agrees"]


def test_one_row_without_any_excess_can_be_drawn(findings, tmp_path, recwarn):
    _overview.save(findings[-1:], str(tmp_path / "row.svg"))
    assert "<svg" in (tmp_path / "row.svg").read_text()
    assert not recwarn
    low, high = _overview.figure(findings[-1:]).axes[2].get_xlim()
    assert low < 1 < 10 < high
