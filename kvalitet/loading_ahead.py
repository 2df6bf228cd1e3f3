"""Loading the rules of drawings while there is nothing else to do."""

from __future__ import annotations

from collections.abc import Callable

from kvalitet.judging import Judged, judge_marks
from kvalitet.validators.context import Context
from kvalitet.validators.report import InputFile, Sheet

# Judging a callout loads just what the next of its kind needs: modules, grammar and tables. The commonest come first.
SAMPLES = ("Ø40 H7", "Ra 1.6", "⌖|Ø0.1|A", "2 holes Ø6 +0.012/0", "10 N9", "M12-6H", "Ø40 H7/g6", "1×45°")
_tried: set[str] = set()


def load_drawing_rules(until: Callable[[], bool]) -> None:
    """Each sample is judged once in a process, and only while `until` gives False."""
    from kvalitet.readers.drawings.mark import Mark, MarkedDrawing, Place

    for text in SAMPLES:
        if text not in _tried and not until():
            _tried.add(text)
            drawing = MarkedDrawing([Mark(1, (0, 0, 1, 1), text, Place.DIMENSION)], [Sheet("")], [([], [])])
            judge_marks(Judged(InputFile(""), drawing=drawing), Context())
