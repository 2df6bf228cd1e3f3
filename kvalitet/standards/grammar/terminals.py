"""The words and signs that several kinds of annotation share."""

from __future__ import annotations

import pyparsing
from pyparsing import Literal, Opt, ParserElement, ZeroOrMore

DIGITS = r"(?:[0-9]{1,9}(?:[.,][0-9]+|\.(?![.0-9]))?|[.,][0-9]+)(?![0-9]|[.,][0-9])"
FRACTION_DIGITS = r"(?:[0-9]{1,3}[ -])?(?:1/2|[13]/4|[1357]/8|[1-6]?[13579]/(?:16|32|64))(?![0-9]|[.,][0-9])"
TIMES_SIGN = "[xXхХ×]"
# A letter or two and a grade. The words left out would else be classes: "40 to 41", "Ø6 x 12", "40 Ra 3".
CLASS_NAME = (
    r"(?!(?i:to|in|mm|dp|at|by|of|on|or|no|it|ra|rz|до|на|по|гл|мм) ?[0-9]|[xXхХ](?: |45))"
    r"(?![MМ][0-9]+ ?(?:[xXх×] ?[0-9]|- ?[4-8][A-Ha-hН]))"  # a thread
    r"[A-Za-zА-Яа-я]{1,2} ?[0-9]{1,2}(?![0-9°]|[.,][0-9])"
)


class Regex(pyparsing.Regex):
    """Compiled when it is first tried. pyparsing's own is compiled at once, to learn what only recursion needs."""

    def __init__(self, pattern: str) -> None:
        super().__init__(pattern)
        self.mayReturnEmpty = False


def words(alternatives: str) -> ParserElement:
    """Any of these words, in any case, whole, with or without a full stop."""
    return Regex(rf"(?i:{alternatives})(?![A-Za-zА-Яа-яЁё])\.?")


# These two take nothing. They only spare the trial of every way to go on where a text has ended.
MORE, MORE_DIGITS = Regex("(?=.)"), Regex("(?=.*[0-9])")
NUMBER = Regex(DIGITS)
WHOLE_NUMBER = Regex(r"[0-9]{1,4}(?![0-9]|[.,][0-9])")
TIMES = Regex(TIMES_SIGN)
DASH = Literal("-")
RANGE_SIGN = Regex(r"\.\.\.?|[~÷至到]|(?i:to|до|bis)(?= )")
AT_MOST = Regex("≤|<=?") | words("max(?:imum)?|макс|не более|наиб|höchstens|最大|不大于")
AT_LEAST = Regex("≥|>=?") | words("min(?:imum)?|мин|не менее|наим|mind(?:estens)?|最小|不小于")

_HOLES = words(r"отв(?:ерсти\w+)?|holes?|bohrungen|trous|otw|個|孔")
_PLACES = words(
    r"places?|plcs?|pls?|posns?|off|times|slots?|мест\w?|фас(?:ки|ок|ка)?|паз\w{0,2}|шт|радиус\w*|-?mal|处|箇所"
)
_COUNTED = _HOLES("hole_word") | _PLACES
# The x of a count differs from the class x8 and from a chamfer by what follows:
# a space, a sign or a letter, or a size with its own tolerance.
_TIMES_OF_COUNT = Regex(rf"{TIMES_SIGN}(?= (?!45°?$)[0-9.]| ?[^\W\d_]| ?[□#⌴⌵(\[]|{DIGITS} ?(?:±|{CLASS_NAME}))")
_DASH_OF_COUNT = Regex(r"[-*](?= ?(?:S?[ØR□]|[MМC] ?[0-9]|[0-9.]+ ?キリ))")
COUNT = (WHOLE_NUMBER("count") + (_TIMES_OF_COUNT | _COUNTED + Opt(Regex("[-:,]")) | _DASH_OF_COUNT)) | (
    "(" + WHOLE_NUMBER("count") + (TIMES | _COUNTED) + ")"
)
PLACES = (
    (WHOLE_NUMBER("places") + (_COUNTED | Regex(rf"{TIMES_SIGN}(?=$|[,;)]| [^\W\d_]{{3}})")))
    | ("(" + Opt(words("typ")) + WHOLE_NUMBER("places") + (TIMES | _COUNTED) + ")")
    | ("(" + TIMES + WHOLE_NUMBER("places") + ")")
)

_THROUGH = words(
    r"(?:thru|through)(?: all| hole)?|durch(?: alles|gehend)?|(?:на)?сквоз\w*|通孔?|貫通|キリ|drill|ream|gerieben"
)
_PLAIN_REMARK = words(
    r"typ(?:ical)?|eqs|eq\.? ?sp|equally spaced|equi-?spaced|均布|both (?:ends|sides)|(?:near|far) side|all around"
    r"|p\.?c\.?d|b\.?c|nom(?:inal)?|cham(?:fer)?|фаска|配作"
)
_ENVELOPE = Regex(r"\(E\)|E$")
REFERENCE = Regex(r"\.?\*{1,4}(?![*0-9])") | words("ref(?:erence)?|справ|для справок")
BASIC = words("bsc|basic|ted")
_REMARK = REFERENCE("reference") | BASIC("basic") | _THROUGH("hole_word") | _PLAIN_REMARK
REMARKS = ZeroOrMore(MORE + Opt(",") + (PLACES | _REMARK | _ENVELOPE | "(" + _REMARK + ")"))
