"""How a size or a fit is written. `sizes.py` says what the parts mean."""

from __future__ import annotations

from pyparsing import FollowedBy, Group, Opt, ZeroOrMore

from kvalitet.standards.grammar.terminals import (
    AT_LEAST,
    AT_MOST,
    CLASS_NAME,
    COUNT,
    DIGITS,
    FRACTION_DIGITS,
    MORE,
    MORE_DIGITS,
    NUMBER,
    PLACES,
    RANGE_SIGN,
    REMARKS,
    TIMES,
    TIMES_SIGN,
    Regex,
    words,
)

# "in" is no unit where words go on: Ø40±0.1 in both plates, 120±5 in-lb.
UNIT = Regex(
    r"(?!MMC)(?i:mm|мм|毫米|μm|um|мкм|微米|inch(?:es)?|дюйм(?:а|ов)?|zoll|英寸)(?![a-zа-я])\.?"
    r'|"|(?i:in)(?![a-zA-Z])\.?(?![ -]?[a-wyz]{2}(?![0-9]))'
)
SYMBOL = Regex(r"(?:S|[Сс]фера ?)?[ØR]|□|[Сс]фера")
_AMOUNT = rf"(?:{FRACTION_DIGITS}|{DIGITS})"
_NOMINAL = Regex(_AMOUNT)
_DEEP = words("deep|dp|tief|lg|long")

# Deviations: ±0.1, +0.025/0, -0.1, +0.1 -0.2, +25 µm/0 µm. In brackets they may be limits or clearances instead.
_INCH_DEVIATION = r"(?:[0-9]?[13579]/(?:8|16|32|64))(?![0-9.,])"
_SIGNED = Regex(rf"(?:[+-] ?)?(?:{_INCH_DEVIATION}|{DIGITS})")
_DEVIATION = MORE_DIGITS + ~PLACES + _SIGNED("value") + Opt(UNIT("unit")) + ~_DEEP
_BETWEEN = Regex(r"[/;^]|,(?= ?[+-]| 0)") | RANGE_SIGN
_SPAN = Group("±" + Regex(rf"{_INCH_DEVIATION}|{DIGITS}")("value") + Opt(UNIT("unit")))("both") | (
    Group(_DEVIATION)("first") + Opt(Opt(_BETWEEN("between")) + Group(_DEVIATION)("second"))
)
_OPENING = ~PLACES + Regex(rf"\(|\[(?!{DIGITS}\])")("bracket")  # [.787] is the size in the other unit
_SPAN_IN_BRACKETS = _OPENING + _SPAN + Regex(r"[)\]]") + Opt(UNIT("unit"))
_BRACKETED = Group(_SPAN_IN_BRACKETS)
_CLEARANCE_WORD = words("clearance|зазор|spiel|间隙")("clearance") | words("interference|натяг|übermaß|过盈")(
    "interference"
)
_NAMED_CLEARANCE = Group("(" + _CLEARANCE_WORD + Opt(Regex("[:=]")) + _SPAN + ")")
_LIMITS_AS_WELL = Regex(rf"\((?P<low>{DIGITS}) ?(?:[-/~]|\.\.\.?) ?(?P<high>{DIGITS})\)")  # 40 ±0.1 (39.9-40.1)
_PRINTED = Group(_SPAN_IN_BRACKETS | _SPAN)

_CLASS = Regex(CLASS_NAME)
_OLD_FIELD = Regex(rf"{CLASS_NAME}а(?!\w)|[А-Я][А-Яа-я]?[0-9]{{0,2}}а?$")  # of the OST system: А3, Пр, С2а
_DEPTH_AFTER_CLASS = Regex(rf"[×х] ?{DIGITS}|[xX][0-9]{{2}}")
_FIT = (
    _CLASS("first_class")
    + Opt(_BRACKETED("first_span"))
    + (Regex(r"[/\\-]")("fit_sign") | ~_DEPTH_AFTER_CLASS)
    + _CLASS("second_class")
    + Opt(_BRACKETED("early_span") + Opt("/") + FollowedBy(_BRACKETED))  # H7/g6 (+0.025/0)/(-0.009/-0.025)
    + Opt(_NAMED_CLEARANCE("clearance_span") | _BRACKETED("second_span"))
)
_ONE_CLASS = (_OLD_FIELD | _CLASS)("first_class") + Opt(_PRINTED("first_span"))
_CLASS_IN_BRACKETS = "(" + (_FIT | _ONE_CLASS) + ")"
_INCH_FIT = Regex(r"(?:RC|LC|LT|LN|FN|rc|lc|lt|ln|fn) ?[0-9]{1,2}(?![0-9])")("inch_fit")
# After deviations only a common class is one: in "10 ±0.1 M6" and "10 ±0.1 R5" another requirement begins.
_CLASS_AT_THE_END = Regex(r"(?:J[Ss]|js|[FHKNНd-hkmnp])(?:[5-9]|1[0-4])(?![0-9]|[.,][0-9])")("first_class")
_UNIT_OF_CLASS = Opt(words("mm|мм")("class_unit"))
_HALF_GRADE = Regex(r"± ?\(?IT ?(?P<half_grade>[0-9]{1,2})\)? ?/ ?2(?![0-9])")
_BOUND = AT_MOST("at_most") | AT_LEAST("at_least")
_TRAILING_BOUND = ~Regex("[<>≤≥]") + _BOUND
_LIMIT_SIGN = RANGE_SIGN | Regex(r"/|-(?= ?[ØR])|(?=[ØR])(?<=[0-9] )")
_OTHER_LIMIT = _LIMIT_SIGN("limit_sign") + Opt(SYMBOL("limit_symbol")) + _NOMINAL("limit") + Opt(UNIT("limit_unit"))
_TOLERANCE = MORE + (
    _INCH_FIT
    | (_FIT | _ONE_CLASS) + _UNIT_OF_CLASS
    | _HALF_GRADE
    | _CLASS_IN_BRACKETS + Opt(_PRINTED("first_span"))
    | _TRAILING_BOUND
    | ~Regex(r"[ØR]") + _OTHER_LIMIT
    | _PRINTED("span") + Opt(_LIMITS_AS_WELL | _CLASS_IN_BRACKETS | _CLASS_AT_THE_END)
)

# The same size in the other unit. It is read only to see that it says the same.
_DUAL = Regex(rf"\[ ?[ØR]?(?P<dual>{_AMOUNT})(?P<dual_rest>[^\[\]]*)\]") | Regex(
    rf'\([ØR]?(?P<dual>{_AMOUNT})(?P<dual_rest>[^()]*?) ?(?:mm|мм|in|")\)'
)
_DUAL_OF_NOMINAL = Regex(rf"\[ ?[ØR]?(?P<dual>{_AMOUNT}) ?(?:mm|in)? ?\]")
_DUAL_OF_TOLERANCE = Regex(r"\[(?P<dual_tolerance>[^\[\]]*)\]")
_SIZE = Opt(SYMBOL("symbol")) + _NOMINAL("nominal") + Opt(UNIT("unit"))
_BOTH_BOUNDS = Opt(Regex("[,;/-]")) + Opt(SYMBOL) + _NOMINAL("limit") + Opt(UNIT("limit_unit"))
_OTHER_BOUND = AT_MOST("limit_is_most") | AT_LEAST("limit_is_least")
_LATE_DIAMETER_SIGN = Regex(r"Ø(?![0-9.,])")("symbol")  # .500 DIA
_MEASURE = (
    _BOUND + _SIZE + Opt(Opt(Regex("[,;/]")) + _OTHER_BOUND + _BOTH_BOUNDS)  # <0.05, min 39.9 max 40.1
    | _SIZE + _TRAILING_BOUND + _BOTH_BOUNDS + ~Regex("[<>≤≥]") + _OTHER_BOUND  # 39.9 min 40.1 max
    | Opt(words("от|from|von"))
    + _SIZE
    + Opt(_LATE_DIAMETER_SIGN)
    + Opt(Regex(r"\*+(?= ?[±+-])")("reference"))
    + (
        _DUAL_OF_NOMINAL + Opt(_TOLERANCE + Opt(_DUAL_OF_TOLERANCE))
        | Regex(rf"(?=[(\[][ØR]?{_AMOUNT} ?(?:mm|мм|in|\")[)\]])") + _DUAL
        | Opt(~Regex(r"\[") + _TOLERANCE) + Opt(_DUAL)
    )
)

_HOLE_SIGN = Regex("[⌴⌵]") | words(r"c'?bore|c'?sink|csk|spotface|drill|ream|отв")
_ACROSS_FLATS = Regex(r"(?:SW|HEX|A/?F|S(?=[0-9]))(?![A-Za-z])")
_THICKNESS = Regex(r"(?:[stδ] ?=?|THK\.?)(?= ?[0-9])")
_NAME = Regex(r"(?!R[az])[A-Za-z]{1,2} ?=") | words(r"p\.?c\.?d")
_PITCHES = NUMBER("pitches") + TIMES + NUMBER("pitch") + "="  # 5x20=100
_LEAD = (
    _HOLE_SIGN("hole_word")
    | _ACROSS_FLATS("across_flats")
    | _THICKNESS("thickness")
    | words("chamfer|фаска")("chamfer")
    | Regex(r"[CСc](?=[0-9](?![0-9])|[0-9][.,])")("chamfer")
    | _NAME("named")
    | _PITCHES("named")
)
_CHAMFER_ANGLE = Regex(rf"{TIMES_SIGN} ?(?:{DIGITS}°|45(?![0-9.,°]))(?! ?[±+-])")("chamfer")
_TRAIL = _LATE_DIAMETER_SIGN | words("a/?f")("across_flats") | words("thk|thick")("thickness")
_DEPTH_WORD = Regex(r"↧|深さ?|(?i:depth|deep|dp\.?|tief|гл\.?|(?:на )?глуб\w*\.?)(?= ?[0-9.,])")
_DEPTH_MEASURE = Group(_NOMINAL("nominal") + FollowedBy(Regex("[MМRGC][0-9]")) | ~SYMBOL + _MEASURE)("depth")
DEPTH = (
    MORE_DIGITS
    + Opt(",")
    + (
        Opt(TIMES) + _DEPTH_WORD + _DEPTH_MEASURE
        | Opt(TIMES) + _DEPTH_MEASURE + _DEEP
        | TIMES("depth_by_times") + _DEPTH_MEASURE + ~Regex("°")
    )
)
_BODY = ZeroOrMore(_LEAD) + Opt(COUNT) + _MEASURE + Opt(_CHAMFER_ANGLE) + Opt(_TRAIL)
SIZE = (
    Opt(words("typ"))
    + Opt(COUNT)
    + (_BODY | Regex(r"\(")("reference") + _BODY + ")" | Regex(r"\[")("basic") + _BODY + "]")
    + REMARKS
    + Opt(DEPTH + REMARKS)
)
LONE_DEPTH = Opt(COUNT) + _DEPTH_WORD + _DEPTH_MEASURE + REMARKS
