from xml.etree import ElementTree

import pytest

from app.files.chart import BOTTOM, LEFT, RIGHT, TOP, line_chart


def drawn(series, title="Title", **more):
    """The dots and the words of a chart."""
    root = ElementTree.fromstring(line_chart(series, title=title, x_label="X", y_label="Y", **more))
    dots = [(float(dot.get("cx")), float(dot.get("cy"))) for dot in root.findall("{*}circle")]
    return dots, [text.text for text in root.findall("{*}text")]


def test_points_are_drawn_to_scale_from_left_to_right():
    dots, words = drawn({"cost": [(4, 0), (0, 4000), (2, 2000)]})
    assert dots == [(LEFT, TOP), ((LEFT + RIGHT) / 2, (TOP + BOTTOM) / 2), (RIGHT, BOTTOM)]
    assert {"Title", "X", "Y", "3", "4,000"} <= set(words)
    assert "0.5" not in words


def test_a_logarithmic_axis_spaces_decades_evenly():
    dots, words = drawn({"a": [(0.1, 1), (1, 2)], "b": [(10, 3)]}, log_x=True)
    assert [x for x, _ in dots] == [LEFT, (LEFT + RIGHT) / 2, RIGHT]
    assert {"0.1", "10", "● a", "● b"} <= set(words)


@pytest.mark.parametrize("point", [(1, 0), (10, 1e15), (0.25, -0.5)])
@pytest.mark.parametrize("log_x", [False, True])
def test_a_single_point_lies_inside_the_frame(point, log_x):
    [(x, y)], _ = drawn({"a": [point]}, log_x=log_x)
    assert LEFT <= x <= RIGHT
    assert TOP <= y <= BOTTOM


def test_a_name_is_only_ever_text():
    assert "<b> & co " in drawn({"a": [(1, 1)]}, title="<b> & co\x01")[1]


@pytest.mark.parametrize("points", [[], [(1, float("nan"))], [(0, 1)]])
def test_what_cannot_be_drawn_is_refused(points):
    with pytest.raises(ValueError, match=r"needs at least|cannot show"):
        drawn({"a": points}, log_x=True)
