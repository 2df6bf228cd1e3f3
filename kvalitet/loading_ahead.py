"""Loading the rules of drawings while there is nothing else to do."""

from __future__ import annotations

from collections.abc import Callable

from kvalitet.judging import Judged, judge_marks
from kvalitet.validators.context import Context
from kvalitet.validators.report import InputFile

# Judging a callout loads just what the next of its kind needs: modules, grammar and tables. The commonest come first.
_untried = ["Ø40 H7", "Ra 1.6", "⌖|Ø0.1|A", "2 holes Ø6 +0.012/0", "10 N9", "M12-6H", "Ø40 H7/g6", "1×45°"]


def load_drawing_rules(until: Callable[[], bool]) -> None:
    """Each step is taken once in a process, and only while `until` gives False."""
    from kvalitet.readers.drawings.mark import Mark, MarkedDrawing, Place
    from kvalitet.validators.report import Sheet

    for text in list(_untried):
        if until():
            return
        marks = [Mark(1, (0, 0, 1, 1), text, Place.DIMENSION)]
        judge_marks(Judged(InputFile(""), drawing=MarkedDrawing(marks, [Sheet("")], [([], [])])), Context())
        _untried[:] = [other for other in _untried if other != text]
